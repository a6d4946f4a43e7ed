import dataclasses
import pickle

import pytest

import p2asp
from p2asp import Instance, Job
from p2asp.display.verdict import caveat, note_lines
from p2asp.messages import notes
from p2asp.messages.notes import Caution, OneSlot, ReadInPart, Remark, Sentences, Unused, as_notes

ONE_OF_EACH = [
    Remark("Skipped 2 rows."),
    Caution("the table has a header, but no jobs."),
    Unused([(1200, "lags"), (1, "start-to-start link, read as finish-to-start")]),
    OneSlot(["durations"], "durations"),
    OneSlot(["lags"], "links", rules_can_read=True, converted=["durations", "progress"]),
    ReadInPart(["resources", "lags", "progress"]),
    ReadInPart(converted=["progress"]),
    notes.RoundedUp("an hour", 3),
    notes.NotAResource('The "A" team', "Give --column resources="),
    notes.KeptAttributes({"owner": 2}),
    notes.UnusedEdgeFields({"weight": 1}),
]
ACTED_ON = ("is_warning", "text", "items", "topics", "converted", "remedy", "column")


@pytest.mark.parametrize("note", ONE_OF_EACH, ids=str)
def test_a_saved_sentence_comes_back_as_its_note(note):
    (recalled,) = as_notes([str(note)])
    assert (type(recalled), str(recalled)) == (type(note), str(note))
    for name in ACTED_ON:
        assert getattr(recalled, name, None) == getattr(note, name, None)


@pytest.mark.parametrize(
    "text",
    ["", "Warning", "Warnings: two", "Not used by the model: much", "Warning: " + OneSlot.lead],
)
def test_a_callers_text_is_kept_word_for_word(text):
    instance = Instance([Job("a")], notes=[text])
    assert instance.notes == (text,)
    assert p2asp.solve(instance).notes[0] == text
    assert note_lines(instance.notes) == [text if text[:7] == "Warning" else f"Note: {text}"]


def test_the_caveat_names_the_remedy():
    assert caveat(Sentences([OneSlot(["durations"], "durations")])).endswith("--use durations)")
    assert "read the original" in caveat([str(OneSlot(converted=["durations"]))])


def test_public_notes_are_plain_strings_that_remember_their_notes():
    instance = Instance([Job("a", 1)], notes=ONE_OF_EACH)
    assert {type(note) for note in instance.notes} == {str}
    for copy in (dataclasses.replace(instance, machines=3), pickle.loads(pickle.dumps(instance))):
        assert copy.notes == tuple(map(str, ONE_OF_EACH))
        assert list(map(vars, as_notes(copy.notes))) == list(map(vars, ONE_OF_EACH))
    assert dataclasses.asdict(p2asp.solve(instance))["notes"] == instance.notes
