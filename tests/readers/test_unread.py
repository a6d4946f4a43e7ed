"""Formats that are refused by name, and files that only look like them."""

import pytest

SHOP = "2 2\n0 3 1 2\n1 4 0 1\n"


@pytest.mark.parametrize(
    ("text", "name"),
    [
        (f"#++++\n# instance tiny\n#++++\n{SHOP}", "a job shop"),
        (f" instance tiny\n +++++\n two jobs, 2x2\n{SHOP} +++++\n", "a job shop"),
        (SHOP.replace("\n", "\t\r\n"), "a job shop"),
        ("2 3 1.5\n2 1 1 4 2 2 3 3 3\n1 2 1 5 3 5\n", "a job shop"),
        ("2 3\n50 60 70\n40 30 20\n1 3 2\n2 1 3\n", "a job shop"),
        ("Nb of jobs, Nb of Machines, Time seed\n2 2 7\nTimes\n5 6\n", "a job shop"),
        ("@startgantt\n[Dig] lasts 2 days\n@endgantt\n", "a PlantUML diagram"),
        ('/* A, B */\nproject shed "Shed" "1.0" 2027-03-01 +2m {\n}\n', "a TaskJuggler project"),
        ("1\t1\t0\t0\n0\t1\t1\t1\t[0]\n1\t1\t1\t2\t[3]\n2\t1\t0\n", "an RCPSP/max project"),
        ('<?xml version="1.0"?>\n<office:document a="b"/>', "a flat OpenDocument file"),
        ('<?xml version="1.0"?><?mso-application?><Workbook/>', "a workbook in XML"),
        ("<html>\n<table><tr><td>id</td></tr></table></html>", "a web page"),
    ],
)
def test_a_format_is_named(refusal, text, name):
    assert f"this format is not read: it is {name}" in refusal(text, "plan.txt", use="all")


def test_numbers_that_are_no_shop_are_still_read(links):
    assert links("2 4\n1 2\n2 3\n", "a.edges")["4"] == ["2"]
    assert links("3 2\n4 4\n2 1 0 1 2\n1 1 0 1 3\n1 1 0 0\n", "a.rcp")["3"] == ["2"]


def test_every_published_shop_is_refused(root, refusal):
    paths = sorted((root.parent / "shared/published/shop").glob("*/*"))
    if not paths:
        pytest.skip("the published job shops are not beside this checkout")
    assert all("a job shop" in refusal(path.read_bytes()) for path in paths)
