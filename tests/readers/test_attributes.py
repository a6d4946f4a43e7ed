import pytest

CELLS = {"true": True, "FALSE": False, "2.5": 2.5, "-3": -3, "03": "03", "1.10": "1.10"}
CELLS |= {"#N/A": "#N/A", "inf": "inf"}
TEMPLATES = {
    "csv": "id,after,label,x\na,,{0},{0}\n",
    "dot": 'digraph {{ a [label="{0}", x="{0}"] }}',
    "graphml": '<graphml><graph><node id="a"><data key="label">{0}</data><data key="x">{0}</data>'
    "</node></graph></graphml>",
}


@pytest.mark.parametrize(
    ("form", "text"),
    [(form, text) for form in ("csv", "graphml") for text in CELLS] + [("dot", "FALSE")],
)
def test_attributes_keep_their_type_and_labels_stay_text(read, form, text):
    (job,) = read(TEMPLATES[form].format(text), format=form).jobs
    assert (job.label, repr(job.attributes["x"])) == (text, repr(CELLS[text]))


def test_cells_of_a_workbook_keep_their_type(read, workbook):
    data = workbook(Plan=[["id", "after", "gpu", "cost", "sum"], ["a", None, True, 2.5, "=1+1"]])
    assert read(data).jobs[0].attributes == {"gpu": True, "cost": 2.5, "sum": "#UNCALCULATED!"}
