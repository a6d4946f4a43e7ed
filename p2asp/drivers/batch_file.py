"""The output of a batch, as CSV or JSON Lines. Each row is on disk as soon as it is added."""

import csv
import io
import json
import os
from collections.abc import Iterable, Sequence
from pathlib import Path

from p2asp.drivers.batch import Row
from p2asp.messages.errors import InputError
from p2asp.messages.wording import printable
from p2asp.readers.text.text_cells import guarded, unguarded
from p2asp.runtime.files import is_stream, write_atomically

_NUMBERS = ("jobs", "machines", "lmax", "lower_bound", "makespan", "optimum")
_BETWEEN_NOTES = " | "


class BatchFile:
    """``rows`` holds the file's rows by the printable name of their input."""

    def __init__(self, path: str, columns: Sequence[str], is_csv: bool) -> None:
        self.path, self.columns, self.is_csv = Path(path), list(columns), is_csv
        self.rows: dict[str, Row] = {}
        self._is_started = False

    def read(self) -> None:
        """Takes in the rows of an earlier run. A last line that was cut off is left out."""
        if not self.path.is_file():
            return
        *lines, cut = self.path.read_bytes().removeprefix(b"\xef\xbb\xbf").split(b"\n")
        header = self._header().encode().strip()
        for number, line in enumerate([*lines, cut], 1):
            if not line.strip() or line.strip() == header:
                continue
            try:
                if self.is_csv and number == 1:
                    raise ValueError
                row = self._parse(line.decode())
                if number <= len(lines) or row["key"]:  # The key comes last, so the row is whole.
                    self.rows[printable(row["file"])] = row
            except (ValueError, TypeError, csv.Error):
                if number <= len(lines) or not _is_cut_short(cut, lines):
                    raise InputError(
                        f"{printable(str(self.path))}: line {number} is not from a batch like "
                        "this one; name another output file"
                    ) from None

    def add(self, row: Row) -> None:
        name = printable(row["file"])
        if self.rows.get(name) is row:
            return
        self.rows[name] = row
        if is_stream(self.path):
            return  # A pipe gets everything once, at the end.
        if not self._is_started:
            self._write(self.rows.values())
            self._is_started = True
            return
        try:
            with self.path.open("ab") as stream:
                stream.write(self._line(row).encode())
                stream.flush()
                os.fsync(stream.fileno())
        except OSError as error:
            message = f"{printable(str(self.path))}: cannot write: {error.strerror}"
            raise InputError(message) from None

    def put_in_order(self, names: Iterable[str]) -> None:
        """Rows of other files, from an earlier run, stay in front."""
        rank = {printable(name): position for position, name in enumerate(names)}
        if self.rows:
            self._write(
                self.rows[name] for name in sorted(self.rows, key=lambda n: rank.get(n, -1))
            )

    def _write(self, rows: Iterable[Row]) -> None:
        write_atomically(self.path, self._header() + "".join(map(self._line, rows)))

    def _header(self) -> str:
        return ",".join(self.columns) + "\n" if self.is_csv else ""

    def _line(self, row: Row) -> str:
        if not self.is_csv:
            return json.dumps(row) + "\n"
        cells = [_BETWEEN_NOTES.join(v) if isinstance(v, list) else v for v in row.values()]
        line = io.StringIO()
        writer = csv.writer(line, quoting=csv.QUOTE_NONNUMERIC, lineterminator="\n")
        writer.writerow(guarded(printable(c)) if isinstance(c, str) else c for c in cells)
        return line.getvalue()

    def _parse(self, line: str) -> Row:
        if self.is_csv:
            csv.field_size_limit(max(csv.field_size_limit(), len(line)))
            (cells,) = csv.reader([line], strict=True)
            row: Row = dict(zip(self.columns, (unguarded(c) or None for c in cells), strict=True))
            row |= {key: int(row[key]) for key in _NUMBERS if row.get(key)}
            row["notes"] = row["notes"].split(_BETWEEN_NOTES) if row["notes"] else []
        else:
            row = json.loads(line)
        if not isinstance(row, dict) or list(row) != self.columns:
            raise ValueError
        texts = [row["file"], row[self.columns[1]], row["key"] or "", *row["notes"]]
        if not all(isinstance(text, str) for text in texts):
            raise ValueError
        return row


def _is_cut_short(last: bytes, earlier: Sequence[bytes]) -> bool:
    """Whether an unfinished last line can be ours: it follows ours, or begins like a row."""
    is_begun = last.startswith(b'{"file": ') and not last.rstrip().endswith(b"}")
    return is_begun or any(line.strip() for line in earlier)
