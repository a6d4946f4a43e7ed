"""What a result or a dated workbook records of how it was solved: options, machines and rules.

Every command takes them from here. What the user gives takes the place of what is recorded, and
notes say what was taken, because a record could be forged.
"""

from collections.abc import Iterator, Mapping
from contextlib import AbstractContextManager, nullcontext
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple

from p2asp.messages.errors import InputError
from p2asp.messages.notes import Caution, Note, Remark, Sentences, as_notes
from p2asp.model.instance import Instance
from p2asp.model.values import UNLIMITED, Machines, machine_count, machine_limit
from p2asp.readers.copies import OF_THE_FORMAT, held_by_copy
from p2asp.readers.option_words import flag_words, option_words, shell_line
from p2asp.readers.recorded import (
    Loaded,
    Reading,
    is_for,
    load_as_recorded,
    mismatch,
    recorded_reading,
)
from p2asp.readers.results import record_in_workbook
from p2asp.readers.text.source import Source, naming
from p2asp.rules.loading import RuleSet, with_recorded

# Options that list items, by what separates them. Giving one item does not give the others again.
_LISTS = {"off": ";", "capacity": ";", "holidays": ","}


class Terms(NamedTuple):
    """What holds beside the instance. ``machines`` can be passed on to any driver."""

    machines: Machines
    rules: RuleSet
    notes: list[Note]


@dataclass(frozen=True)
class Record:
    """``fields`` are those of a result, unchecked, and ``name`` is that of their file."""

    fields: Mapping[str, Any] = field(default_factory=dict)
    name: str = ""

    def load(self, file: str, given: Reading) -> Loaded:
        """``file``, read with the ``given`` options, completed by those that are recorded."""
        return load_as_recorded(file, given, self.fields, self.name)

    def terms(self, instance: Instance, machines: Machines, rules: RuleSet) -> Terms:
        """The given ``machines`` and ``rules``, completed by those that are recorded."""
        with self._naming():
            rules, notes = with_recorded(rules, self.fields.get("rules", ()))
            if machines is None:
                machines = self._machines()
                if machines is not None and machine_limit(machines) != instance.machines:
                    notes.append(_took_machines(machines, instance))
        if self.fields.get("digest") and not is_for(instance, self.fields):
            clauses = "; ".join(mismatch(instance, self.fields)) or "its jobs or limits differ"
            notes.append(Caution(f"the schedule was made for another instance: {clauses}."))
        return Terms(machines, rules, notes)

    def not_given(self, instance: Instance, machines: Machines, rules: RuleSet) -> Iterator[str]:
        """As the words of a command, all that is recorded and that the arguments do not give."""
        spare = OF_THE_FORMAT
        if instance.source:
            spare |= held_by_copy(Source(instance.source.data, instance.source.name))
        for key, value in recorded_reading(self.fields).items():
            if key not in spare:
                yield from _options_not_given(key, value, instance.reading.get(key))
        count = self._machines()
        if machines is None and count and machine_limit(count) != instance.machines:
            yield from ("-m", str(count))
        recorded = with_recorded(RuleSet(), self.fields.get("rules", ()))[0]
        known = {part for file in rules.files for part in (file.name, file.text)}
        names = [name for name in recorded.ready if name not in rules.ready]
        names += [file.name for file in recorded.files if not {file.name, file.text} & known]
        for name in names:
            yield from flag_words("--rules", name)
        for name, value in recorded.constants.items():
            if name not in rules.constants:
                yield from flag_words("--const", f"{name}={value}")

    def _machines(self) -> Machines:
        """The first dated workbooks recorded no count."""
        if "machines" not in self.fields:
            return None
        count = self.fields["machines"]
        return UNLIMITED if count is None else machine_count(count)

    def _naming(self) -> AbstractContextManager[None]:
        return naming(self.name) if self.name else nullcontext()


def with_reminder(instance: Instance, machines: Machines, rules: RuleSet) -> Instance:
    """A dated workbook gains a warning of what it was solved with, and now is not."""
    source = instance.source and Source(instance.source.data, instance.source.name)
    if not source or not source.is_workbook:
        return instance
    try:
        words = shell_line(Record(record_in_workbook(source)).not_given(instance, machines, rules))
        warning = words and f"the workbook records options that were not given again: {words}"
    except InputError as error:
        warning = f"the options that the workbook records cannot be read: {error}"
    if not warning:
        return instance
    return replace(instance, notes=Sentences([*as_notes(instance.notes), Caution(warning)]))


def _took_machines(machines: Machines, instance: Instance) -> Note:
    return Remark(
        f"Took the machine count that the result records, {machines}; -m insists on one. The "
        f"instance's own machine count is {instance.machines or UNLIMITED}."
    )


def _options_not_given(key: str, recorded: Any, given: Any) -> Iterator[str]:
    if key == "columns":
        return option_words({key: {r: n for r, n in recorded.items() if r not in (given or ())}})
    if key not in _LISTS or not isinstance(recorded, str):
        return option_words({key: recorded} if given is None else {})

    def items(text: str) -> dict[str, str]:
        """By what identifies each: a new capacity replaces the old one, and time off does not."""
        parts = map(str.strip, text.split(_LISTS[key]))
        return {part.rpartition("=")[0] if key == "capacity" else part: part for part in parts}

    again = items(str(given or ""))
    missing = (part for name, part in items(recorded).items() if name not in again)
    return (word for part in missing for word in option_words({key: part}))
