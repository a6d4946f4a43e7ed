"""What a result or a dated workbook records of how it was solved: options, machines and rules.

Every command takes them from here. What the user gives takes the place of what is recorded, and
notes say what was taken, because a record could be forged.
"""

from collections.abc import Mapping
from contextlib import AbstractContextManager, nullcontext
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from p2asp.model.instance import Instance
from p2asp.model.values import UNLIMITED, Machines, machine_count, machine_limit
from p2asp.readers.text.source import naming
from p2asp.rules.loading import RuleSet, with_recorded


class Terms(NamedTuple):
    """What holds beside the instance. ``machines`` can be passed on to any driver."""

    machines: Machines
    rules: RuleSet
    notes: list[str]


@dataclass(frozen=True)
class Record:
    """``fields`` are those of a result, unchecked, and ``name`` is that of their file."""

    fields: Mapping[str, Any] = field(default_factory=dict)
    name: str = ""

    def terms(self, instance: Instance, machines: Machines, rules: RuleSet) -> Terms:
        """The given ``machines`` and ``rules``, completed by those that are recorded."""
        with self._naming():
            rules, notes = with_recorded(rules, self.fields.get("rules", ()))
            if machines is None:
                machines = self._machines()
                if machines is not None and machine_limit(machines) != instance.machines:
                    notes.append(
                        f"Took the machine count that the result records, {machines}. The "
                        f"instance's own is {instance.machines or UNLIMITED}; -m insists on one."
                    )
        return Terms(machines, rules, notes)

    def _machines(self) -> Machines:
        """The first dated workbooks recorded no count."""
        if "machines" not in self.fields:
            return None
        count = self.fields["machines"]
        return UNLIMITED if count is None else machine_count(count)

    def _naming(self) -> AbstractContextManager[None]:
        return naming(self.name) if self.name else nullcontext()
