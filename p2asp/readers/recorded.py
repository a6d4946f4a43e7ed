"""Reads a file as a saved result says that it was read. What the result says is not trusted.

Every recorded option applies, whether or not the instance then fits the result. One is left out
only if the file cannot take it: it is in another format, or is a copy that holds it already.
"""

import os
from collections.abc import Collection, Mapping
from contextlib import suppress
from pathlib import Path, PurePath
from typing import Any, NamedTuple

from p2asp.checker import digest
from p2asp.messages.errors import InputError
from p2asp.messages.notes import Sentences
from p2asp.messages.wording import printable, quoted
from p2asp.model.fingerprint import EDITION, differences, edition_of, has_links_of
from p2asp.model.instance import Instance
from p2asp.readers import load_bytes
from p2asp.readers.copies import (
    OF_THE_FORMAT,
    has_same_limits,
    held_by_copy,
    holds_in_units,
)
from p2asp.readers.editions import as_of_edition
from p2asp.readers.notes import Notes
from p2asp.readers.option_words import options_text
from p2asp.readers.options import TABLE_OPTIONS, UNNAMED_TABLE, Keywords, Options
from p2asp.readers.text.source import Source, name_of, naming, read_bytes

Reading = dict[str, Any]  # Keywords of ``load``.
Fields = Mapping[str, Any]  # Those of a result.

_LONGEST_RECORD = 200_000  # Characters, about what a command line holds.
_LIMITS = (*TABLE_OPTIONS, "off")
_SPECIAL_PLACES = ("//", "/dev/fd/", "/dev/std", "/proc/", "/sys/")
_MADE = (
    "\nIf solve made this table from another file, it lacks that file's calendar and resources. "
    "Give that file as the plan, and this one only as --schedule."
)
_TYPES: dict[str, tuple[type, ...]] = {
    **{key: (bool, int) for key, kind in Keywords.__annotations__.items() if kind is bool},
    "sheet": (str, int),
    "columns": (dict,),
    "hours_per_day": (int, float),
    "capacity": (str, dict),
    "off": (str, dict),
}


class Loaded(NamedTuple):
    """``taken`` holds the result's options that applied, and ``spare`` those that could not.

    Of those, ``unchecked`` holds the tables that are gone.
    """

    instance: Instance
    taken: Reading
    spare: Reading
    unchecked: Reading

    def remarks(self, whose: str) -> Sentences:
        notes = Notes()
        if self.taken:
            notes.tell(f"Read with the options that {whose} records: {options_text(self.taken)}")
        if self.spare:
            notes.tell(
                f"Read without these options that {whose} records, which the file does not take or "
                f"seems to hold already, as a converted copy: {options_text(self.spare)}"
            )
        if self.unchecked:
            notes.warn(
                f"{whose} was made with a table that was not found, so the file was not compared "
                f"with it: {options_text(self.unchecked)}"
            )
        return Sentences(notes)


def recorded_reading(result: Fields) -> Reading:
    """The result's ``reading``, checked as the command line is."""
    reading = result.get("reading", {})
    with naming('its "reading"'):
        if not isinstance(reading, Mapping):
            raise InputError("it must be an object of reading options")
        if len(repr(reading)) > _LONGEST_RECORD:
            raise InputError(f"over the limit of {_LONGEST_RECORD:,} characters")
        for key, value in reading.items():
            if key not in Keywords.__annotations__:
                raise InputError(f"this version of p2asp has no option {quoted(key)}")
            is_typed = type(value) in _TYPES.get(key, (str,))
            if not is_typed or (key == "columns" and {*map(type, value.values())} - {str}):
                raise InputError(f"{quoted(key)} cannot be {quoted(value, 40)}")
        return Options(**reading).reading()


def load_as_recorded(file: str, given: Reading, result: Fields, name: str) -> Loaded:
    """``file``, read with the ``given`` options and the others that the result ``name`` records."""
    with naming(name):
        offered = _not_given(recorded_reading(result), given)
    reader = _Reader(file, given, offered, name)
    try:
        whole = reader.load(offered, unless_refused=OF_THE_FORMAT)
    except InputError as refusal:
        if found := _as_read_then(reader, result) or _as_copy(reader, result, is_refused=True):
            return found
        took = f"\nIt was read with what {printable(name)} records: {options_text(offered)}"
        is_made = name == reader.source.name and held_by_copy(reader.source)
        raise InputError(f"{refusal}{took * bool(offered)}{_MADE * bool(is_made)}") from None
    if is_for(whole.instance, result):
        return whole
    return _as_read_then(reader, result) or _as_copy(reader, result, is_refused=False) or whole


def is_for(instance: Instance, result: Fields) -> bool:
    """Whether the result names this instance. One that names none fits any."""
    if "digest" not in result:
        return True
    has_its_slots = result.get("slot_length", 1) == instance.slot_length
    return has_its_slots and bool(result["digest"] == digest(instance))


def mismatch(instance: Instance, result: Fields) -> list[str]:
    """Clauses on how the result's instance, and its reading, differ from this one."""
    cause = "" if is_for(instance, result) else other_reading(instance.reading, result)
    return [*filter(None, [cause]), *differences(instance, result)]


def other_reading(reading: Mapping[str, Any], result: Fields) -> str:
    """How the result's reading departs from ``reading``. A table may have moved."""
    try:
        recorded = recorded_reading(result)
    except InputError:
        return "its reading options are malformed"
    if "reading" not in result and "fingerprint" not in result:
        return "it records no reading options, so give those that solve had"
    shared = reading.keys() & recorded.keys()
    same = {key for key in shared if key in TABLE_OPTIONS or reading[key] == recorded[key]}
    ours, theirs = _without(reading, same), _without(recorded, same)
    if ours and theirs:
        return f"it was read with {options_text(theirs)}, not {options_text(ours)}"
    if ours or theirs:
        return f"it was read {'without' if ours else 'with'} {options_text(ours or theirs)}"
    return ""


class _Reader:
    """Reads one file, perhaps twice. A pipe can be read only once, so its content is kept."""

    def __init__(self, file: str, given: Reading, offered: Reading, result: str) -> None:
        tables = {key: given[key] for key in TABLE_OPTIONS if key in given}
        if [file, *tables.values()].count("-") > 1:
            raise InputError("standard input can hold the jobs or one table, not both")
        self.source, self.offered = Source(read_bytes(file), name_of(file)), offered
        self._given = given
        paths = (path for key, path in tables.items() if not self._is_sheet(key, path))
        self._piped = {path: read_bytes(path) for path in paths if not _is_file(path)}
        self._folders = [Path(file).parent, Path(result).parent]

    def load(self, taken: Reading, unless_refused: Collection[str] = ()) -> Loaded:
        """Reads with the given options and ``taken``, which is a part of those offered."""
        try:
            found = taken | {key: self._table(key) for key in TABLE_OPTIONS if key in taken}
            spare = _not_given(self.offered, taken)
            gone = {k: spare[k] for k in TABLE_OPTIONS if k in spare and not self.place_of(k)}
            return Loaded(self._instance(found), found, spare, gone)
        except InputError:
            if taken.keys() & unless_refused:
                with suppress(InputError):
                    return self.load(_without(taken, unless_refused))
            raise

    def place_of(self, key: str) -> str | None:
        """A recorded table as seen from here, or else as a sheet, or beside the file or result."""
        if not _is_ordinary(recorded := self.offered[key]):
            return None
        if self._is_sheet(key, recorded):
            return str(recorded)
        path = PurePath(recorded)
        near = (folder / part for part in (path, path.name) for folder in self._folders)
        return next(filter(_is_file, (recorded, *map(str, near))), None)

    def _is_sheet(self, key: str, name: str) -> bool:
        if key == "resources" and self.source.is_workbook:
            from p2asp.readers.plans.resource_table import sheet_named
            from p2asp.readers.tables.workbook import Workbook

            with suppress(InputError):
                return bool(sheet_named(Workbook(self.source.data), name))
        return False

    def _table(self, key: str) -> str:
        if place := self.place_of(key):
            return place
        cause = "was not found" if _is_ordinary(self.offered[key]) else "is no ordinary file"
        lead = f"the recorded {key} table {quoted(self.offered[key])}"
        raise InputError(f"{lead} {cause}; give it with --{key} TABLE")

    def _instance(self, taken: Reading) -> Instance:
        options = taken | self._given
        options["columns"] = taken.get("columns", {}) | self._given.get("columns", {})
        for key in TABLE_OPTIONS:
            options[key] = self._piped.get(options.get(key), options.get(key))
        try:
            return load_bytes(self.source.data, self.source.name, **options)
        except InputError as error:
            # A result could name any file, and the error would quote from it.
            for key in taken.keys() & TABLE_OPTIONS:
                if f"{printable(taken[key])}: " in str(error):
                    option = options_text({key: taken[key]})
                    message = f"the recorded {key} table does not fit; to see why, give {option}"
                    raise InputError(message) from None
            raise


def _as_read_then(reader: _Reader, result: Fields) -> Loaded | None:
    """The file as the version that saved the result read it. The instance then warns of that."""
    for edition in reversed(range(edition_of(result), EDITION) if "digest" in result else ()):
        with as_of_edition(edition), suppress(InputError):
            then = reader.load(reader.offered, unless_refused=OF_THE_FORMAT)
            if is_for(then.instance, result):
                return then
    return None


def _as_copy(reader: _Reader, result: Fields, is_refused: bool) -> Loaded | None:
    """The file without the options that it holds, if it is in a form that ``convert`` writes.

    It could be the original all the same. So it must agree with the recorded time off, and with a
    table or a column that is still there.
    """
    offered = reader.offered
    if not offered or not (held := held_by_copy(reader.source)) & offered.keys():
        return None
    with suppress(InputError):
        bare = reader.load(_without(offered, held - {"sheet"}), unless_refused={"sheet"})
        names = {name.casefold() for job in bare.instance.jobs for name in job.attributes}
        columns = offered.get("columns", {}).items()
        kept = bare.taken.copy()
        if present := {role: name for role, name in columns if name.casefold() in names}:
            kept["columns"] = present
        if is_for(bare.instance, result):
            for key in bare.spare.keys() & _LIMITS:
                value = reader.place_of(key) if key in TABLE_OPTIONS else offered[key]
                if value and not holds_in_units(bare.instance, key, value):
                    kept[key] = value
            again = bare if kept == bare.taken else reader.load(kept)
            return bare if has_same_limits(again.instance, bare.instance) else again
        # It was edited. It is still a copy if it refuses the options, or has the reversed links.
        if is_refused or ("reverse" in offered and has_links_of(bare.instance, result)):
            limits = {key: offered[key] for key in _LIMITS if key in offered}
            return reader.load(kept | limits)
    return None


def _is_ordinary(path: str) -> bool:
    """Not a stream, a device, or a place on a network."""
    is_special = path.replace("\\", "/").startswith(_SPECIAL_PLACES)
    return not is_special and path not in ("-", UNNAMED_TABLE)


def _is_file(path: str) -> bool:
    try:
        is_plain = path != "-" and _is_ordinary(os.path.abspath(path))  # noqa: PTH100
        # The files of /proc, some of which never end, claim to be empty.
        return is_plain and Path(path).is_file() and Path(path).stat().st_size > 0
    except (OSError, ValueError):
        return False


def _without(reading: Mapping[str, Any], keys: Collection[str]) -> Reading:
    return {key: value for key, value in reading.items() if key not in keys}


def _not_given(recorded: Reading, given: Reading) -> Reading:
    """Each role in ``columns`` counts as an option of its own."""
    chosen = Options(columns=given.get("columns", {})).reading().get("columns", {})
    columns = _without(recorded.get("columns", {}), chosen)
    return _without(recorded, (*given, "columns")) | ({"columns": columns} if columns else {})
