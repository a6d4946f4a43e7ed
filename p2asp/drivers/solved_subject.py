"""What a result that was just solved knows of its instance. Each part is worked out when read."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from p2asp.checker import digest
from p2asp.model.fingerprint import fingerprint
from p2asp.model.instance import Instance
from p2asp.model.result import Result
from p2asp.scheduling.problem import is_real
from p2asp.scheduling.windows import Side


@dataclass
class SolvedSubject:
    """``attributes`` are those that the rules read, and ``side`` has the forced deadlines."""

    instance: Instance
    attributes: Sequence[str]
    side: Side

    @cached_property
    def digest(self) -> str:
        return digest(self.instance)

    @cached_property
    def fingerprint(self) -> dict[str, Any]:
        return fingerprint(self.instance, self.attributes)

    @cached_property
    def forced_deadlines(self) -> dict[str, int]:
        grid, offset = self.side.problem.grid, self.side.problem.offset
        ends = zip(self.side.problem.ids, self.side.forced.deadlines, strict=True)
        return {job: end * grid - offset for job, end in ends if is_real(end)}

    def chart(self, result: Result) -> str:
        from p2asp.display.svg import gantt_svg

        return gantt_svg(self.instance, result)
