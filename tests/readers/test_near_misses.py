"""Columns and numbers whose meaning is open must not pass in silence."""

import pytest

import p2asp

ALL = {"use": "all", "start": "2027-03-01"}
GOOGLE = """\
Task ID,Task Name,Resource,Start Date,End Date,Duration,Percent Complete,Dependencies
a,Dig,,2027-03-04,2027-03-08,,0,
b,Pour,,,2027-03-18,{},0,a
c,Dry,,,2027-03-19,{},0,b
"""


def warnings(instance):
    return "\n".join(note for note in instance.notes if note.startswith("Warning"))


def durations(instance):
    return [job.duration * instance.slot_length for job in instance.jobs]


@pytest.mark.parametrize(
    "name",
    ["Team", "Group", "Department", "Trade", "Sub-contractor", "Crew name", "Team(s)", "Gewerk"],
)
def test_a_team_is_named_in_a_warning_until_it_is_settled(read, name):
    content = f"id,after,duration,{name}\na,,2,Red\nb,,3,Red\n"
    assert f'"{name}" was not taken as a resource' in warnings(read(content, **ALL))
    assert not warnings(read(content, use="durations"))
    assert not warnings(read(content, **ALL, columns={"resources": ""}))
    chosen = read(content, **ALL, columns={"resources": name})
    assert not warnings(chosen) and p2asp.solve(chosen).makespan == 5


@pytest.mark.parametrize(
    ("header", "cells"), [("Team,Owner", "Red,Ann"), ("Team notes", "ok"), ("Group", "false")]
)
def test_other_columns_are_no_teams(read, header, cells):
    assert not warnings(read(f"id,after,duration,{header}\na,,2,{cells}\n", **ALL))


@pytest.mark.parametrize(("key", "is_team"), [("team", True), ("group", False), ("machine", False)])
def test_teams_outside_tables(read, key, is_team):
    instance = read(f'[{{"id": "a", "duration": 2, "{key}": "red"}}]', **ALL)
    assert ("not taken as a resource" in warnings(instance)) == is_team


def test_a_name_is_one_person_however_its_accent_is_stored(read):
    assert len(read("id,after,Owner\na,,Zo\u00e9\nb,,Zoe\u0301\n", **ALL).resources) == 1


def test_a_team_that_a_rule_reads_gets_no_warning(read):
    instance = read("id,after,duration,machine\na,,2,1\nb,,2,1\n", **ALL)
    assert "machine" in warnings(instance)
    assert not warnings(p2asp.solve(instance, rules="machine"))


@pytest.mark.parametrize("options", [ALL, {"use": "all"}])
def test_google_charts_counts_milliseconds(read, options):
    instance = read(GOOGLE.format(864_000_000, 43_200_000), **options)
    assert (instance.unit, durations(instance)) == ("day", [4, 10, 0.5])
    assert not warnings(instance)


def test_milliseconds_may_have_their_digits_grouped(read):
    assert durations(read(GOOGLE.format("864.000.000", '"43,200,000"'), **ALL)) == [4, 10, 0.5]


def test_days_in_the_layout_of_google_charts_stay_days(read):
    assert durations(read(GOOGLE.format(10, 1), **ALL)) == [3, 10, 1]


@pytest.mark.parametrize(
    ("header", "cell", "options", "is_suspect"),
    [
        ("Duration", "86400000", {"use": "all"}, True),
        ("Duration", "1440", ALL, True),
        ("Duration", "1440", {"use": "all"}, False),
        ("Duration", "400", ALL, False),
        ("Duration", "1440 days", ALL, False),
        ("Duration (min)", "14400", ALL, False),
        ("Duration", "1440", ALL | {"unit": "day"}, False),
        ("Start,End,Duration", "2027-03-01,2027-03-02,16", ALL, True),
        ("Start,End,Duration", "2027-03-01,2027-03-02,2", ALL, False),
    ],
)
def test_bare_durations_that_are_unlikely_days(read, header, cell, options, is_suspect):
    assert ("--unit" in warnings(read(f"id,after,{header}\na,,{cell}\n", **options))) == is_suspect


@pytest.mark.parametrize(
    ("first", "last"),
    [("From", "Until"), ("From", "To"), ("Von", "Bis"), ("dateFrom", "dateTo"), ("Du", "Au")],
)
def test_from_and_until_are_named_in_a_warning_until_they_are_settled(read, first, last):
    content = f"{first},{last},Task\n2027-03-01,2027-03-05,Dig\n2027-03-08,2027-03-09,Pour\n"
    for options in ({}, ALL):
        instance = read(content, **options)
        assert [job.id for job in instance.jobs] == ["Dig", "Pour"]
        assert f"--column start={first} --column finish={last}" in warnings(instance)
    spans = read(content, **ALL, columns={"start": first, "finish": last})
    limits = read(content, **ALL, columns={"release": first, "deadline": last})
    neither = read(content, **ALL, columns={"start": "", "finish": ""})
    assert durations(spans) == [5, 2]
    assert not any("were not used" in warnings(each) for each in (spans, limits, neither))


def test_one_end_is_enough_for_a_warning(read):
    content = "id,after,Start,Until\na,,2027-03-01,2027-03-05\n"
    assert "give --column finish=Until with" in warnings(read(content))


def test_edges_that_may_be_dates_get_a_warning(read):
    assert "--column id=" in warnings(read("From,To,Task\n46447,46451,Dig\n"))
    assert not warnings(read("From,To,Task\n1,2,Dig\n"))


def test_places_and_edges_are_no_dates_of_jobs(read, links):
    assert not warnings(read("id,after,From,To\na,,Dock 1,Dock 2\n"))
    assert links("from,to,weight\n2027-03-01,2027-03-02,3\n")["2027-03-02"] == ["2027-03-01"]
