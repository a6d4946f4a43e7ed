"""Reads the files people have into instances. docs/input-formats.md lists formats and options."""

import os
from typing import Unpack

from p2asp.messages.errors import InputError
from p2asp.model.instance import Instance
from p2asp.model.origin import File
from p2asp.readers import detection, limits
from p2asp.readers.assembly import assemble
from p2asp.readers.options import TABLE_OPTIONS, Keywords, Options
from p2asp.readers.text.source import FilePath, Source, name_of, naming, read_bytes
from p2asp.runtime.garbage import collection_paused


def load(path: FilePath, **options: Unpack[Keywords]) -> Instance:
    """Reads the jobs in a file, or in standard input for ``"-"``.

    ``Instance.notes`` says how the file was understood and what in it was not used. Bad or
    ambiguous input raises ``InputError``. The keywords match the command-line options:

    - ``format``, ``encoding``, ``sheet``: override what is detected.
    - ``columns``: the column for a role, such as ``{"id": "Key", "after": "Needs"}``.
    - ``decimal``: ``"."`` or ``","``, for numbers such as 1,000.
    - ``start``, ``slot``, ``date_order``: the calendar, for files with dates.
    - ``deadlines``: a table of deadlines to add, as a path or as bytes.
    - ``reverse``: the file's arrows point from a job to its prerequisite.
    - ``ignore_unknown``: leave out links to jobs that are not in the file.
    - ``use``: ``"all"``, or some of ``"durations,resources,links,progress"``.
    - ``unit``, ``hours_per_day``: what bare durations count, and the length of a day.
    - ``workweek``, ``holidays``: such as ``"mon-sat"``, and dates or a country's code.
    - ``resources``, ``capacity``, ``off``: a table or a sheet of roles, capacities and time off, or
      mappings such as ``{"rig": 2}`` and ``{"Ann": ["2027-03-08..2027-03-12", "fri"]}``.
    - ``slash``: whether ``Ann/Bob`` means ``"both"`` or ``"either"``.
    - ``repeat_until``: lay out part-timers' weeks until this date at least.
    - ``free_manual``: let the manually scheduled tasks of MS Project XML start before their dates.
    - ``pause``: every job pauses while one of its resources is off.
    """
    checked = Options(**options)  # type: ignore[arg-type]
    piped = ["jobs"] * (os.fspath(path) == "-")
    piped += [table for table in TABLE_OPTIONS if getattr(checked, table) == "-"]
    if len(piped) > 1:
        raise InputError(f"standard input can hold the {piped[0]} or the {piped[1]}, not both")
    return _load(read_bytes(path), name_of(path), checked)


def load_bytes(data: bytes, name: str, **options: Unpack[Keywords]) -> Instance:
    """Like ``load``, for content in memory. ``name`` gives the extension and starts messages."""
    return _load(data, name, Options(**options))  # type: ignore[arg-type]


def _load(data: bytes, name: str, options: Options) -> Instance:
    with naming(name), collection_paused():
        limits.FILE_BYTES.check(len(data))
        source = Source(data, name, options.encoding)
        draft = detection.choose(source, options.format).read(source, options)
        del source  # Frees the parsed document before the instance is built.
        return assemble(draft, File(data, name, options))
