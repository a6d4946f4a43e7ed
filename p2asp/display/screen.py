"""What a terminal can show."""

import os
import shutil
from dataclasses import dataclass
from typing import TextIO

ON_TIME, LATE, FAINT, ALERT = "97;44", "1;97;41", "2", "1;31"


@dataclass(frozen=True)
class Screen:
    width: int = 80
    colour: bool = False
    encoding: str = "utf-8"

    @classmethod
    def of(cls, stream: TextIO) -> "Screen":
        """A pipe gets no colour, and is 80 wide unless COLUMNS says otherwise."""
        wanted = not os.environ.get("NO_COLOR") and os.environ.get("TERM") != "dumb"
        width = shutil.get_terminal_size().columns
        return cls(width, wanted and stream.isatty(), stream.encoding or "utf-8")

    def painted(self, text: str, style: str) -> str:
        return f"\x1b[{style}m{text}\x1b[0m" if self.colour else text

    def encodable(self, text: str) -> str:
        return text.encode(self.encoding, "backslashreplace").decode(self.encoding)

    def either(self, preferred: str, plain: str) -> str:
        return preferred if self.encodable(preferred) == preferred else plain
