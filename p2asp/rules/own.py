"""The user's own rules: checks them against an instance, and gives the search their text.

They mean what clingo makes of the files as written, with whole numbers of any size and an endless
``slot/1``. Three things keep to that. ``analysis.slots`` finds a cut that they cannot see,
``analysis.mismatches`` refuses them where clingo would misread a value, and ``hold_for`` has plain
clingo judge each schedule with none of our encodings and no rewriting.
"""

import re
from collections import defaultdict
from collections.abc import Mapping, Sequence

from p2asp.asp.facts import Row
from p2asp.asp.scale import LARGEST
from p2asp.asp.solver import Atom, ProgramError, Solver
from p2asp.asp.sources import render, term
from p2asp.messages.errors import InputError, Undecided
from p2asp.messages.wording import listed, printable
from p2asp.model.instance import Instance
from p2asp.rules.analysis import names, ranges, slots
from p2asp.rules.analysis.domains import Domains, Layers, Table
from p2asp.rules.analysis.mismatches import LARGEST_INTEGER, Mismatch, first_mismatch
from p2asp.rules.analysis.reach import reach_of
from p2asp.rules.loading import RuleSet
from p2asp.rules.tree import END, HELPER_PREFIX, RUNNING, SLOT, Parsed, Signature, Statement
from p2asp.rules.vocabulary import attributes_of, facts_for

_PARSE = "p2asp.rules.parsing.syntax:parse"
_MOST_WARNINGS = 50
_MOST_WORK = 400_000  # Slots of all jobs, if each is to be an atom.


class TooLarge(Undecided):
    """The program would take too long to ground. A smaller one may still be tried."""


class OwnRules:
    """``text`` has one line for each statement. A constraint in it derives ``broken(rule(...))``.

    Faults in the rules raise InputError, here or when they are first grounded.
    """

    def __init__(self, solver: Solver, instance: Instance, machines: int, given: RuleSet) -> None:
        self.files, self._machines, self._clock = given.files, machines, solver.clock
        self._parsed: Parsed = (
            solver.call(_PARSE, given.files, given.constants) if given.files else Parsed()
        )
        self.constants_used = self._parsed.constants_used
        rules = [rule for statement in self._parsed.statements for rule in statement.rules]
        vocabulary = self._parsed.vocabulary
        atoms = [atom for rule in rules for atom in rule.atoms if atom.signature in vocabulary]
        self.used = {atom.signature for atom in atoms}  # Of the vocabulary.
        self._helpers = {atom.signature for rule in rules for atom in rule.atoms} - self.used
        self._durations = {job.id: job.duration for job in instance.jobs}
        self._longest = max(self._durations.values(), default=0)
        self._is_long = sum(self._durations.values()) > _MOST_WORK + len(instance.jobs)
        self._jobs = frozenset(self._durations)
        self._names = self._jobs.union(instance.resources)

        attributes = attributes_of(instance) if rules else []
        self._roles = names.Roles(rules, vocabulary)
        warnings = names.check_predicates(rules, self._parsed.declared, vocabulary)
        filled = {rule.file for rule in rules}
        empty = [printable(file.name) for file in given.files if file.name not in filled]
        warnings += [f"Warning: {name} holds no rule." for name in empty]
        spelling = names.Spelling(self._roles, self._jobs, attributes, instance.resources, machines)
        for rule in rules:
            self._clock.check()
            warnings += spelling.check(rule)
        self.warnings = list(dict.fromkeys(warnings))
        if (more := len(self.warnings) - _MOST_WARNINGS) > 1:
            self.warnings[_MOST_WARNINGS:] = [f"Warning: the rules have {more:,} more warnings."]

        self.facts = list(facts_for(instance, attributes, atoms))
        self.attributes = {key for rule in rules for key in self._roles.keys_in(rule)}
        if any(a.name == "attr" and not isinstance(a.arguments[1], str) for a in atoms):
            self.attributes.update(key for job in instance.jobs for key in job.attributes)
        self.sees_machines = bool(self.used & {("on", 2), ("machine", 1)})
        numbers = [fact[-1] for fact in self.facts] + [t for rule in rules for t in rule.terms]
        numbers.append(machines if self.sees_machines else 0)
        self.largest: int = max(abs(number) for number in numbers if isinstance(number, int))
        self.reach = reach_of(rules, self.largest, vocabulary)
        self.text = "".join(self._labelled(each) + "\n" for each in self._parsed.statements)

        rows: dict[Signature, list[Atom]] = defaultdict(list)
        for name, *arguments in self.facts:
            rows[name, len(arguments)].append(tuple(arguments))
        self._layers, self._table = Layers(rules), Table(dict(rows))
        self._last_slots: dict[int, int] = {}
        self._safe = (-1, -1)  # No value is misread up to this start and this slot.
        self._has_passed = False

    def slot_facts(self, latest: int) -> str:
        """``slot/1``, for schedules in which no job starts after ``latest``."""
        return f"slot(0..{self._last_slot(latest)}).\n" if SLOT in self.used else ""

    def running_facts(self, rows: Sequence[Row]) -> str:
        """``running/2``, if the rules read it."""
        if RUNNING not in self.used:
            return ""
        if self._is_long:
            raise TooLarge("the jobs run in too many slots to apply a rule to each")
        return "".join(
            f"running({term(job)},{start}..{start + self._durations[job] - 1}).\n"
            for job, start, _ in rows
        )

    def check_grounding(self, solver: Solver, latest: int, remarks: Sequence[str]) -> None:
        """Raises if what the solver has just grounded does not mean what the files say.

        That program must have begun with ``text``, and ``remarks`` are clingo's on it.
        """
        extent = latest, self._last_slot(latest)
        is_safe = all(map(int.__le__, extent, self._safe))
        mismatch = None if is_safe else self._mismatch(latest, self._table)
        if remarks:
            # A sum that has wrapped can make the solver itself fail.
            raise self._fault(remarks[0], mismatch if mismatch and mismatch.wraps else None)
        if not mismatch:
            self._safe = max(self._safe, extent)
        # Ranges can be too wide, above all after recursion. The ground atoms are not.
        elif mismatch := self._mismatch(latest, self._measured(solver)):
            fault = mismatch.rule.fault(mismatch.cause)
            if mismatch.wraps and self._has_passed:
                raise Undecided(f"with jobs as late as slot {latest:,}, {fault}")
            raise fault
        self._has_passed = True

    def hold_for(self, solver: Solver, rows: Sequence[Row]) -> bool:
        """Whether plain clingo finds an answer set for the files as written, and this schedule.

        If the rules read ``on/2``, each row that needs a machine must name one.
        """
        if not self.files:
            return True
        facts: list[Atom] = [*self.facts, *(("start", job, start) for job, start, _ in rows)]
        if END in self.used:
            facts += [("end", job, start + self._durations[job]) for job, start, _ in rows]
        if ("on", 2) in self.used:
            facts += [("on", job, machine) for job, _, machine in rows if machine]
        machines = {"machine": (1, self._machines)} if self.sees_machines else {}
        text = facts_text(facts, machines) + self.running_facts(rows)
        text += self.slot_facts(max((start for _, start, _ in rows), default=0))
        text += "\n".join(file.text for file in self.files)
        options = [f"--const={name}={value}" for name, value in self._parsed.settings.items()]
        try:
            solver.ground(text, ["--warn=none", *options])
        except ProgramError as error:
            cause = re.sub(r"<block>:\S+ ", "", " ".join(str(error).split()))
            files = ", ".join(file.name for file in self.files)
            raise InputError(
                printable(f"{files}: clingo refuses the rules: {cause[:300]}")
            ) from None
        return bool(solver.solve().satisfiable)

    def describe(self, label: Atom) -> str:
        _, number, *values = label
        statement: Statement = self._parsed.statements[number]
        jobs = [job for job in values if isinstance(job, str)]
        text = f"{statement.rules[0].place}: {printable(statement.shown)}"
        return text + (f" (for {listed(jobs)})" if jobs else "")

    def _labelled(self, statement: Statement) -> str:
        head, body, rule = statement.head, statement.body, statement.rules[0]
        if not head:
            bound = set.intersection(*(each.bound_outright for each in statement.rules))
            jobs = [name for name in sorted(bound) if self._roles.of_variable(rule, name) == "job"]
            head = f"broken(rule({','.join([str(rule.statement), *jobs])}))"
        elif statement.restricts:  # It both defines and constrains, so it is switched off whole.
            switch = f"broken(rule({rule.statement}))"
            head, body = f"{{ {switch} }}. {head}", (*body, f"not {switch}")
        return f"{head} :- {'; '.join(body)}." if body else f"{head}."

    def _last_slot(self, latest: int) -> int:
        if SLOT not in self.used:
            return 0
        if latest not in self._last_slots:
            endless = self._domains(latest, ranges.INF, self._table, ranges.INF)
            self._last_slots[latest] = slots.last_slot(endless)
        if self._last_slots[latest] > (most := _MOST_WORK if self._is_long else LARGEST):
            raise TooLarge(f"the rules look at slots beyond {most:,}")
        return self._last_slots[latest]

    def _mismatch(self, latest: int, table: Table) -> Mismatch | None:
        domains = self._domains(latest, self._last_slot(latest), table, LARGEST_INTEGER)
        return first_mismatch(domains, self._names)

    def _domains(self, latest: int, last_slot: float, table: Table, limit: float) -> Domains:
        jobs, machines = ranges.Values(others=self._jobs), ranges.numbers(1, self._machines)
        schedule = {
            ("start", 2): (jobs, ranges.numbers(0, latest)),
            ("on", 2): (jobs, machines),
            ("machine", 1): (machines,),
            SLOT: (ranges.numbers(0, last_slot),),
        }
        for name in self.used & {END, RUNNING}:
            schedule[name] = (jobs, ranges.numbers(0, latest + self._longest))
        return Domains(self._layers, table, schedule, limit, self._clock)

    def _measured(self, solver: Solver) -> Table:
        rows = dict(self._table.all)
        for name, arity in self.used & {("start", 2), END, RUNNING}:
            rows[name, arity] = [atom[1:] for _, atom in solver.literals(name, arity)]
        for name, arity in self._helpers:
            if not name.startswith("-"):
                atoms = solver.literals(HELPER_PREFIX + name, arity)
                rows[name, arity] = [atom[1:] for _, atom in atoms]
        return Table(rows)

    def _fault(self, remark: str, suspect: Mismatch | None) -> Exception:
        found = re.search(r"<block>:(\d+):\S* \w+: ([^:\n]*):?\s*(.*)", remark)
        if not found or int(found[1]) > len(self._parsed.statements):
            if suspect:
                return suspect.rule.fault(suspect.cause)
            return Undecided(f"the solver failed: {printable(remark)}")
        cause = f"{found[2]}: {found[3]}"
        if unsafe := re.findall(r"note: '([^']*)' is unsafe", remark):
            shown = ", ".join(dict.fromkeys("_" if "#" in name else name for name in unsafe))
            cause = f"unsafe variable {shown}: a positive atom such as job(J) must give its values"
        elif found[2] in ("operation undefined", "tuple ignored", "interval undefined"):
            cause += "; clingo computes only with whole numbers, and cannot divide by 0"
        return self._parsed.statements[int(found[1]) - 1].rules[0].fault(printable(cause))


def facts_text(facts: Sequence[Atom], intervals: Mapping[str, tuple[int, int]]) -> str:
    return render("vocabulary", facts=facts, ranges=intervals)
