from display.plans import AWKWARD

from p2asp import Instance, Job
from p2asp.display.names import distinct_names, shortened
from p2asp.display.table import display_width


def test_repeated_labels_gain_their_ids():
    names = distinct_names(AWKWARD)
    assert (names["first"], names["second"]) == ("same (first)", "same (second)")


def test_a_label_that_is_another_jobs_id_or_blank_is_told_apart():
    instance = Instance([Job("a"), Job("b", label="a"), Job("c", label="  ")])
    assert distinct_names(instance) == {"a": "a", "b": "a (b)", "c": "c"}


def test_control_characters_are_spelled_out():
    assert distinct_names(AWKWARD)["red\x1b[31m\n\uffff"].startswith(r"red\x1b[31m\n")


def test_shortening_keeps_both_ends_and_counts_columns():
    assert shortened("mProject_ID00042", 11, len) == "mProje…0042"
    assert shortened("設計レビューと最終確認", 9, display_width) == "設計レ…認"
    assert shortened("short", 5, len) == "short"
