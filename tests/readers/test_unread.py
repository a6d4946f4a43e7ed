"""Formats that are refused by name, and files that only look like them."""

import pytest


@pytest.mark.parametrize(
    ("text", "name"),
    [
        (
            "number of jobs, number of machines :\n1 2\nprocessing times :\n5 6\n",
            "one of Taillard's",
        ),
        ("# modes\n1 1 0 0\n0 1 1 1 [0 0]\n1 2 1 2 [3 4]\n", "an RCPSP/max project"),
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
