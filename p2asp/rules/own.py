"""The user's own rules, checked against an instance.

They mean what clingo makes of the files as written, with whole numbers of any size and an endless
``slot/1``. Three things keep to that. ``analysis.slots`` finds a cut that they cannot see,
``analysis.mismatches`` refuses them where clingo would misread a value, and ``judge`` has plain
clingo try each schedule with none of our encodings and no rewriting.
"""

import re
from collections import defaultdict
from collections.abc import Sequence

from p2asp.asp.question import GroundAtoms
from p2asp.asp.scale import LARGEST
from p2asp.asp.solver import Atom, Solver
from p2asp.messages.errors import InputError, TooLarge, Undecided
from p2asp.messages.notes import Caution, Note
from p2asp.messages.wording import printable
from p2asp.model.instance import Instance
from p2asp.rules.analysis import names, ranges, slots
from p2asp.rules.analysis.absent import Absences
from p2asp.rules.analysis.domains import Domains, Layers, Table
from p2asp.rules.analysis.mismatches import LARGEST_INTEGER, Mismatch, first_mismatch
from p2asp.rules.analysis.pairs import pairing_of
from p2asp.rules.analysis.reach import reach_of
from p2asp.rules.loading import RuleSet
from p2asp.rules.tree import (
    END,
    HOLDS,
    ON,
    PAUSED,
    PRIORITY,
    RUNNING,
    SCHEDULE,
    SLOT,
    START,
    USER_PREFIX,
    Parsed,
    Signature,
)
from p2asp.rules.vocabulary import attributes_of, facts_for

_PARSE = "p2asp.rules.parsing.syntax:parse"
_MOST_WARNINGS = 50
MOST_WORK = 400_000  # Slots of all jobs, if each is to be an atom.
_FARTHEST_GUESS = 1000  # Slots that are added for a rule's own numbers, where no cut is safe.
_ENDLESS = (
    "{}: this rule may depend on all of slot/1, which has no end. It was checked only up"
    " to some time after the last job, so nothing is called proved. To get a proof, bound the slot"
    " by a number or by a job's start, as in slot(T), T < 100."
)


class OwnRules:
    """Faults in the rules raise InputError, here or when they are first grounded.

    ``doubt`` is set once it may matter where ``slot/1`` ends. The rules can then neither prove a
    bound nor wholly confirm a schedule.
    """

    def __init__(self, solver: Solver, instance: Instance, machines: int, given: RuleSet) -> None:
        self.files, self.machines, self._clock = given.files, machines, solver.clock
        self.parsed: Parsed = (
            solver.call(_PARSE, given.files, given.constants) if given.files else Parsed()
        )
        rules = [rule for statement in self.parsed.statements for rule in statement.rules]
        vocabulary = self.parsed.vocabulary
        atoms = [atom for rule in rules for atom in rule.atoms if atom.signature in vocabulary]
        self.used = {atom.signature for atom in atoms}  # Of the vocabulary.
        self._helpers = {atom.signature for rule in rules for atom in rule.atoms} - self.used
        durations = [job.duration for job in instance.jobs]
        self._longest = max(durations, default=0)
        self.is_long = sum(durations) > MOST_WORK + len(instance.jobs)
        self._jobs = frozenset(job.id for job in instance.jobs)
        self._resources = frozenset(instance.resources)

        attributes = attributes_of(instance) if rules else []
        self.roles = names.Roles(rules, vocabulary)
        warnings = names.check_predicates(rules, self.parsed.declared, vocabulary)
        filled = {rule.file for rule in rules}
        empty = [printable(file.name) for file in given.files if file.name not in filled]
        warnings += [f"{name} holds no rule." for name in empty]
        if PRIORITY in self.used and not instance.has_priorities:
            warnings.append("the rules read priority/2, but no job has a priority.")
        spelling = names.Spelling(self.roles, self._jobs, attributes, instance.resources, machines)
        for rule in rules:
            self._clock.check()
            warnings += spelling.check(rule)
        self.warnings: list[Note] = list(map(Caution, dict.fromkeys(warnings)))
        if (more := len(self.warnings) - _MOST_WARNINGS) > 1:
            self.warnings[_MOST_WARNINGS:] = [Caution(f"the rules have {more:,} more warnings.")]

        self.facts = list(facts_for(instance, attributes, atoms))
        self.attributes = {key for rule in rules for key in self.roles.keys_in(rule)}
        if any(a.name == "attr" and not isinstance(a.arguments[1], str) for a in atoms):
            self.attributes.update(key for job in instance.jobs for key in job.attributes)
        self.sees_machines = bool(self.used & {ON, ("machine", 1)})
        if self.sees_machines and not machines:
            raise InputError("rules about machines need a number of them; give one with -m")
        if self.sees_machines and machines > LARGEST:
            raise InputError(f"rules about machines allow at most {LARGEST:,} of them")
        numbers = [fact[-1] for fact in self.facts] + [t for rule in rules for t in rule.terms]
        numbers.append(machines if self.sees_machines else 0)
        self.largest: int = max(abs(number) for number in numbers if isinstance(number, int))
        self.pairing = pairing_of(rules, vocabulary)

        rows: dict[Signature, list[Atom]] = defaultdict(list)
        for name, *arguments in self.facts:
            rows[name, len(arguments)].append(tuple(arguments))
        self._layers, self._table = Layers(rules), Table(dict(rows))
        self.reach = reach_of(self._layers, self.largest, vocabulary)
        self._last_slots: dict[int, int] = {}
        self._safe = (-1, -1)  # No value is misread up to this start and this slot.
        self._has_passed = False
        self.doubt = False
        endless = self._domains(ranges.INF, ranges.INF, self._table, ranges.INF)
        self.absences = Absences(endless, vocabulary)

    def check_grounding(self, latest: int, remarks: Sequence[str], atoms: GroundAtoms) -> None:
        """Raises if a ground program does not mean what the files say.

        It must begin with one line for each statement. No job in it starts after ``latest``, or
        ends later than the longest would from there. ``remarks`` are clingo's on it.
        """
        extent = latest, self.last_slot(latest)
        is_safe = all(map(int.__le__, extent, self._safe))
        mismatch = None if is_safe else self._mismatch(latest, self._table)
        if remarks:
            # A sum that has wrapped can make the solver itself fail.
            raise self._fault(remarks[0], mismatch if mismatch and mismatch.wraps else None)
        if not mismatch:
            self._safe = max(self._safe, extent)
        # Ranges can be too wide, above all after recursion. The ground atoms are not.
        elif mismatch := self._mismatch(latest, self._measured(atoms)):
            fault = mismatch.rule.fault(mismatch.cause)
            if mismatch.wraps and self._has_passed:
                raise Undecided(f"with jobs as late as slot {latest:,}, {fault}")
            raise fault
        self._has_passed = True

    def last_slot(self, latest: int) -> int:
        """Where to cut ``slot/1``, with ``latest`` as in ``check_grounding``."""
        if SLOT not in self.used:
            return 0
        if latest not in self._last_slots:
            endless = self._domains(latest, ranges.INF, self._table, ranges.INF)
            try:
                self._last_slots[latest] = slots.last_slot(endless)
            except slots.NoSafeCut as unsafe:
                self.warnings += [] if self.doubt else [Caution(_ENDLESS.format(unsafe.rule.place))]
                self.doubt, guess = True, 2 * (latest + self._longest)
                self._last_slots[latest] = guess + min(self.largest, _FARTHEST_GUESS) + 10
        if self._last_slots[latest] > (most := MOST_WORK if self.is_long else LARGEST):
            raise TooLarge(f"the rules look at slots beyond {most:,}")
        return self._last_slots[latest]

    def _mismatch(self, latest: int, table: Table) -> Mismatch | None:
        domains = self._domains(latest, self.last_slot(latest), table, LARGEST_INTEGER)
        return first_mismatch(domains, self._jobs | self._resources)

    def _domains(self, latest: float, last_slot: float, table: Table, limit: float) -> Domains:
        jobs, machines = ranges.Values(others=self._jobs), ranges.numbers(1, self.machines)
        schedule = {
            START: (jobs, ranges.numbers(0, latest)),
            ON: (jobs, machines),
            ("machine", 1): (machines,),
            SLOT: (ranges.numbers(0, last_slot),),
        }
        for name in self.used & {END, RUNNING, PAUSED}:
            schedule[name] = (jobs, ranges.numbers(0, latest + self._longest))
        if HOLDS in self.used and self._resources:
            schedule[HOLDS] = (jobs, ranges.Values(others=self._resources))
        return Domains(self._layers, table, schedule, limit, self._clock)

    def _measured(self, atoms: GroundAtoms) -> Table:
        rows = dict(self._table.all)
        for name, arity in self._helpers | self.used & SCHEDULE - {ON}:
            if not name.startswith("-"):
                rows[name, arity] = [atom[1:] for _, atom in atoms(USER_PREFIX + name, arity)]
        return Table(rows)

    def _fault(self, remark: str, suspect: Mismatch | None) -> Exception:
        found = re.search(r"<block>:(\d+):\S* \w+: ([^:\n]*):?\s*(.*)", remark)
        if not found or int(found[1]) > len(self.parsed.statements):
            if suspect:
                return suspect.rule.fault(suspect.cause)
            return Undecided(f"the solver failed: {printable(remark)}")
        cause = f"{found[2]}: {found[3]}"
        if unsafe := re.findall(r"note: '([^']*)' is unsafe", remark):
            shown = ", ".join(dict.fromkeys("_" if "#" in name else name for name in unsafe))
            cause = f"unsafe variable {shown}: a positive atom such as job(J) must give its values"
        elif found[2] in ("operation undefined", "tuple ignored", "interval undefined"):
            cause += "; clingo computes only with whole numbers, and cannot divide by 0"
        return self.parsed.statements[int(found[1]) - 1].rules[0].fault(printable(cause))
