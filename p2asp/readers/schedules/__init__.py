"""Reads a schedule that was made elsewhere. Whether it is valid is for the audit to say."""

import re
from collections.abc import Sequence
from typing import Any

from p2asp.messages.errors import InputError
from p2asp.messages.wording import quoted
from p2asp.model.instance import Instance
from p2asp.model.result import Booking
from p2asp.model.result_text import parse_result, require_result
from p2asp.readers.detection import is_json
from p2asp.readers.formats.itmo import parse_answer
from p2asp.readers.notes import Notes
from p2asp.readers.results import is_page, record_in_workbook, result_in_page
from p2asp.readers.schedule_rows import require_same_slots
from p2asp.readers.schedules.chosen import Chosen
from p2asp.readers.schedules.slots import in_slots
from p2asp.readers.schedules.written import Written, from_json, from_table
from p2asp.readers.text.source import FilePath, Source, name_of, naming, read_bytes


def read_schedule(path: FilePath, instance: Instance) -> list[Booking]:
    """Reads a result, JSON, a table or an ITMO answer."""
    return ScheduleFile(path).rows(instance)


class ScheduleFile:
    """``record`` holds, unchecked, what a result or a dated workbook says about its solving."""

    def __init__(self, path: FilePath) -> None:
        self.name = name_of(path)
        self.notes = Notes()
        self._source = Source(read_bytes(path), self.name)
        with naming(self.name):
            self.record = self._read_record()

    def rows(self, instance: Instance) -> list[Booking]:
        """Adds to ``notes`` whatever in the file was not used."""
        source = self._source
        with naming(self.name):
            if self.record and not source.is_workbook:
                require_same_slots(self.record.get("slot_length", 1), instance)
                written = from_json(self.record, instance, is_result=True)
            elif self._is_json():
                written = from_json(source.json, instance)
            elif not source.is_workbook and re.match(r"\s*-?[0-9]+\s+[0-9]+(\s|$)", source.text):
                return parse_answer(source.text, instance).rows
            else:
                written = from_table(source, instance, self.notes)
            if source.is_guessed:
                _check_guess(written, instance)
            return in_slots(written, instance, self.notes)

    def _is_json(self) -> bool:
        return is_json(self._source) or self.name.lower().endswith(".json")

    def _read_record(self) -> dict[str, Any]:
        source = self._source
        if source.is_workbook:
            return record_in_workbook(source)
        if is_page(source.text):
            return parse_result(result_in_page(source.text))
        fields = source.json if self._is_json() else None
        if isinstance(fields, dict) and isinstance(fields.get("format"), str):
            return require_result(fields)
        return {}


def _check_guess(written: Sequence[Written], instance: Instance) -> None:
    """A wrongly guessed code page must not turn a valid schedule into an invalid one."""
    known = {job.id for job in instance.jobs} | instance.resources.keys()
    people = Chosen(instance) if any(job.one_of for job in instance.jobs) else None
    for row in written:
        names = [(row.id, "job")]
        names += [(name, "resource") for name in people.names(row.chosen)] if people else []
        for name, kind in names:
            if name not in known and not name.isascii():
                raise InputError(
                    f"{row.place}: the file is not UTF-8, and {quoted(name)} is no {kind} in the "
                    "code page that was guessed; save the file as UTF-8"
                )
