"""Reads a file as a saved result says that it was read. What the result says is not trusted."""

import os
import re
from collections.abc import Iterator, Mapping
from contextlib import suppress
from pathlib import Path, PurePath
from typing import Any, NamedTuple

from p2asp.checker import digest
from p2asp.messages.errors import InputError
from p2asp.messages.wording import ONE_SLOT, printable, quoted
from p2asp.model.instance import FORMAT_1, Instance
from p2asp.readers import load_bytes
from p2asp.readers.option_words import options_text
from p2asp.readers.options import TABLE_OPTIONS, UNNAMED_TABLE, Keywords, Options
from p2asp.readers.text.source import Source, name_of, naming, read_bytes

Reading = dict[str, Any]  # Keywords of ``load``.

_LONGEST_RECORD = 200_000  # Characters, about what a command line holds.
_OUR_JSON = re.compile(rb'\s*\{\s*"format":\s*"p2asp-instance/')
_TYPES: dict[str, tuple[type, ...]] = {
    "sheet": (str, int),
    "columns": (dict,),
    "reverse": (bool, int),
    "ignore_unknown": (bool, int),
    "hours_per_day": (int, float),
    "capacity": (str, dict),
    "off": (str, dict),
}
_OF_THE_FORMAT = {"format", "encoding", "sheet"}
_OF_THE_CELLS = _OF_THE_FORMAT | {"columns", "decimal", "date_order"}
_APPLIED_BY_CONVERT = _OF_THE_CELLS | {"deadlines", "reverse", "ignore_unknown", "unit"}
_ALL = set(Keywords.__annotations__)
# A copy of the file in another format needs fewer options. These are left out in turn.
_SPARE = [set[str](), _OF_THE_FORMAT, _OF_THE_CELLS, _APPLIED_BY_CONVERT, _ALL - {"use"}, _ALL]


class Loaded(NamedTuple):
    """``taken`` holds the options that came from the result, and ``spare`` those that did not fit.

    If the result is for another instance, ``cause`` may name the options that explain it.
    """

    instance: Instance
    taken: Reading
    spare: Reading
    cause: str | None = ""

    def remarks(self, whose: str) -> Iterator[str]:
        if self.taken:
            yield f"Read with the options that {whose} records: {options_text(self.taken)}"
        if self.spare:
            yield f"Read without these options that {whose} records: {options_text(self.spare)}"


def recorded_reading(result: Mapping[str, Any]) -> Reading:
    """The result's ``reading``, checked as the command line is."""
    reading = result.get("reading", {})
    with naming('its "reading"'):
        if not isinstance(reading, Mapping):
            raise InputError("it must be an object of reading options")
        if len(repr(reading)) > _LONGEST_RECORD:
            raise InputError(f"over the limit of {_LONGEST_RECORD:,} characters")
        for key, value in reading.items():
            if key not in _ALL:
                raise InputError(f"this version of p2asp has no option {quoted(key)}")
            is_typed = type(value) in _TYPES.get(key, (str,))
            if not is_typed or (key == "columns" and {*map(type, value.values())} - {str}):
                raise InputError(f"{quoted(key)} cannot be {quoted(value, 40)}")
        return Options(**reading).reading()


def load_as_recorded(file: str, given: Reading, result: Mapping[str, Any], name: str) -> Loaded:
    """``file``, read with the ``given`` options and the others that the result ``name`` records.

    Where that does not give the result's instance and fewer of its options do, those are used.
    """
    reader = _Reader(file, given, name)
    try:
        with naming(name):
            recorded = recorded_reading(result)
    except InputError:
        with suppress(InputError):
            if is_for(instance := reader.load(given), result):  # The record is not needed.
                return Loaded(instance, {}, {})
        raise
    offered = _not_given(recorded, given)
    if not recorded and not given and "fingerprint" in result:
        return Loaded(reader.load({}), {}, {})
    nearest: Loaded | None = None
    refusal: InputError | None = None
    for taken in _subsets(offered):
        spare = {key: value for key, value in offered.items() if key not in taken}
        try:
            found = Loaded(reader.load(given, taken), taken, spare)
        except InputError as error:
            refusal = refusal or error
            continue
        if is_for(found.instance, result) and not _hides_parts(found, result, reader):
            return found
        if reader.is_converted and "use" not in spare:  # It needs the fewest options.
            nearest = found
        elif reader.is_converted or spare.keys() <= _OF_THE_FORMAT:
            nearest = nearest or found
    if nearest is None:
        took = f"\nIt was read with what {printable(name)} records: {options_text(offered)}"
        raise InputError(f"{refusal}{took if offered else ''}")
    return nearest._replace(cause=_cause(reader, given, recorded, result))


def other_reading(reading: Mapping[str, Any], result: Mapping[str, Any]) -> str:
    """How the result's reading departs from ``reading``, if it records one."""
    try:
        recorded = recorded_reading(result)
    except InputError:
        return ""
    if not recorded and "fingerprint" not in result:
        return ""
    ours = {key: value for key, value in reading.items() if recorded.get(key) != value}
    theirs = {key: value for key, value in recorded.items() if reading.get(key) != value}
    if ours and theirs:
        return f"it was read with {options_text(theirs)}, not {options_text(ours)}"
    if ours or theirs:
        return f"it was read {'without' if ours else 'with'} {options_text(ours or theirs)}"
    return ""


class _Reader:
    """Reads one file in several ways. A pipe can be read only once, so its content is kept."""

    def __init__(self, file: str, given: Reading, result: str) -> None:
        tables = {key: given[key] for key in TABLE_OPTIONS if key in given}
        if [file, *tables.values()].count("-") > 1:
            raise InputError("standard input can hold the jobs or one table, not both")
        self._source = Source(read_bytes(file), name_of(file))
        self._piped = {path: read_bytes(path) for path in tables.values() if not _is_file(path)}
        self._folders = [Path(file).parent, Path(result).parent]
        self.is_json = self._source.data[:100].lstrip().startswith(b"{")
        self.is_converted = bool(_OUR_JSON.match(self._source.data))  # Or it could be.

    def load(self, given: Reading, taken: Reading | None = None) -> Instance:
        """Puts into ``taken`` the paths at which its tables were found."""
        taken = {} if taken is None else taken
        tables = [key for key in TABLE_OPTIONS if key in taken]
        taken |= {key: self._found(key, taken[key]) for key in tables}
        options = taken | given
        options["columns"] = taken.get("columns", {}) | given.get("columns", {})
        for key in TABLE_OPTIONS:
            options[key] = self._piped.get(options.get(key), options.get(key))
        try:
            return load_bytes(self._source.data, self._source.name, **options)
        except InputError as error:
            # A result could name any file, and the error would quote from it.
            for key in tables:
                if f"{printable(taken[key])}: " in str(error):
                    option = options_text({key: taken[key]})
                    message = f"the recorded {key} table does not fit; to see why, give {option}"
                    raise InputError(message) from None
            raise

    def _found(self, key: str, recorded: str) -> str:
        """The table as seen from here, or else beside the file or the result."""
        path = PurePath(recorded)
        lead = f"the recorded {key} table {quoted(recorded)}"
        if recorded in ("-", UNNAMED_TABLE) or _is_special(recorded):
            raise InputError(f"{lead} is no ordinary file; give it with --{key} TABLE")
        near = (folder / part for part in (path, path.name) for folder in self._folders)
        for place in (recorded, *map(str, near)):
            if _is_file(place):
                return place
        raise InputError(f"{lead} was not found; give it with --{key} TABLE")


def _is_special(path: str) -> bool:
    """Devices, and places on a network."""
    return path.replace("\\", "/").startswith(("//", "/dev/fd/", "/dev/std", "/proc/", "/sys/"))


def _is_file(path: str) -> bool:
    try:
        is_plain = path != "-" and not _is_special(os.path.abspath(path))  # noqa: PTH100
        # The files of /proc, some of which never end, claim to be empty.
        return is_plain and Path(path).is_file() and Path(path).stat().st_size > 0
    except (OSError, ValueError):
        return False


def _not_given(recorded: Reading, given: Reading) -> Reading:
    chosen = Options(**given).reading().get("columns", {})
    columns = {role: n for role, n in recorded.get("columns", {}).items() if role not in chosen}
    others = {key: value for key, value in recorded.items() if key not in (*given, "columns")}
    return others | ({"columns": columns} if columns else {})


def _subsets(offered: Reading) -> Iterator[Reading]:
    for keys in dict.fromkeys(tuple(k for k in offered if k not in spare) for spare in _SPARE):
        yield {key: offered[key] for key in keys}


def _hides_parts(found: Loaded, result: Mapping[str, Any], reader: _Reader) -> bool:
    """A plan whose durations were all 1, and are no longer, must not fit by leaving them out."""
    if "use" not in found.spare or found.instance.format != FORMAT_1 or reader.is_converted:
        return False
    notes = result["notes"] if isinstance(result.get("notes"), list) else []
    lead = ONE_SLOT if reader.is_json else "Warning"
    return any(note.startswith(lead) and note not in notes for note in found.instance.notes)


def is_for(instance: Instance, result: Mapping[str, Any]) -> bool:
    """Whether the result names this instance. One that names none fits any."""
    if "digest" not in result:
        return True
    has_its_slots = result.get("slot_length", 1) == instance.slot_length
    return has_its_slots and bool(result["digest"] == digest(instance))


def _cause(reader: _Reader, given: Reading, recorded: Reading, result: Mapping[str, Any]) -> str:
    """The options with which the file would fit the result, if a few guesses find them."""

    def fits(own: Reading, taken: Reading) -> bool:
        try:
            return is_for(reader.load(own, dict(taken)), result)
        except InputError:
            return False

    if "fingerprint" in result or recorded:
        departure = other_reading(recorded | Options(**given).reading(), result)
        return departure if departure and fits({}, recorded) else ""
    for key, value in given.items():
        if fits({other: given[other] for other in given if other != key}, {}):
            return f"it fits the file without {options_text({key: value})}"
    if "reverse" not in given and fits(given | {"reverse": True}, {}):
        return "it fits the file with --reverse"
    return "it records no reading options, so give those that solve had"
