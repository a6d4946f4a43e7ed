"""How much input is read. Beyond these limits a file is refused."""

from typing import NamedTuple

from p2asp.messages.errors import InputError


class Limit(NamedTuple):
    most: int
    unit: str

    def check(self, count: int) -> None:
        if count > self.most:
            raise InputError(f"over the limit of {self.most:,} {self.unit}")


FILE_BYTES = Limit(256_000_000, "bytes")
UNPACKED_BYTES = Limit(256_000_000, "bytes in an unpacked workbook")
JOBS = Limit(1_000_000, "jobs")
EDGES = Limit(5_000_000, "dependencies")
ROWS = Limit(5_001_000, "rows")
COLUMNS = Limit(16_384, "columns")
ELEMENTS = Limit(20_000_000, "cells, JSON values or XML elements")
NESTING = Limit(100, "levels of nesting")
