from p2asp.explanation.prose import Mention, Section, mentions
from p2asp.explanation.text import as_text


def test_wrapping_counts_columns_and_keeps_names_whole():
    section = Section("Title")
    section.item("Jobs ", *mentions(["a", "b", "c", "d", "e"], 2), " wait.")
    names = {"a": "最終確認", "b": "load test"}
    assert as_text([section, Section("Empty")], names, 22).splitlines() == [
        "Title",
        '  - Jobs "最終確認",',
        '    "load test" and 3',
        "    more wait.",
    ]


def test_without_a_width_a_sentence_is_one_line():
    section = Section("")
    section.say("word " * 99, Mention("a"))
    assert as_text([section], {"a": "a"}, None) == "word " * 99 + '"a"'
