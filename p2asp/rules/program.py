"""Checks the rules against an instance, and joins them with the search encoding."""

import re
from collections.abc import Collection, Sequence

from p2asp.asp.scale import LARGEST
from p2asp.asp.solver import Atom, ProgramError, Solver
from p2asp.asp.sources import encoding, render, term
from p2asp.errors import InputError, Undecided
from p2asp.instance import Instance
from p2asp.rules import names, tree
from p2asp.rules.loading import RuleSet
from p2asp.rules.reach import reach_of
from p2asp.rules.ready import ReadyRules
from p2asp.rules.rewrite import labelled
from p2asp.rules.syntax import parse
from p2asp.rules.vocabulary import attributes_of, facts_for
from p2asp.wording import listed, printable, suggestion

_OPTIONS = ["--heuristic=Domain", "--warn=no-atom-undefined", "--warn=no-global-variable"]


class RuleProgram:
    """Raises InputError when built, or when first grounded, for any fault in the rules."""

    def __init__(self, instance: Instance, machines: int, rules: RuleSet) -> None:
        self.ids = [job.id for job in instance.jobs]
        self.machines = machines
        self.spread = 40  # Of tally.lp. Windows are wide under rules, so it starts small.
        self.ready = ReadyRules(instance, rules.ready, rules.constants)
        parsed = parse(rules.files, rules.constants)
        self.statements = parsed.statements
        known = parsed.constants_used | self.ready.constants_used
        for name in sorted(rules.constants.keys() - known):
            raise InputError(f"no rule uses the constant {name}{suggestion(name, known)}")

        attributes, roles = attributes_of(instance), names.Roles(self.statements)
        self.warnings = self.ready.warnings + names.check_predicates(parsed)
        filled = {statement.file for statement in self.statements}
        empty = [printable(file.name) for file in rules.files if file.name not in filled]
        self.warnings += [f"Warning: {name} holds no rule." for name in empty]
        self.warnings += names.check_values(
            self.statements, roles, set(self.ids), attributes, machines
        )
        trees = [statement.rule for statement in self.statements]
        atoms = [atom for rule in trees for atom in tree.atoms(rule)]
        used = set(map(tree.signature, atoms))
        self.uses_slots = ("slot", 1) in used
        self.assigns = ("on", 2) in used or bool({"machine", "downtime"} & set(rules.ready))
        self.sees_machines = self.assigns or ("machine", 1) in used
        if self.sees_machines and machines > LARGEST:
            raise InputError(f"rules about machines allow at most {LARGEST:,} of them")

        facts = list(facts_for(instance, attributes, atoms))
        data = [abs(fact[-1]) for fact in facts if isinstance(fact[-1], int)]
        data.append(machines if self.sees_machines else 0)
        own_reach = reach_of(trees, max(data))
        self.reach = own_reach and own_reach | self.ready.reach
        self.largest = max(data + [abs(n) for rule in trees for n in tree.numbers(rule)])

        # The user's rules come first, one to a line, so that clingo's messages can be traced.
        lines = []
        for number, rule in enumerate(trees):
            bound = sorted(tree.bound_outright(rule))
            jobs = [name for name in bound if roles.of_variable(number, name) == "job"]
            lines.append(labelled(rule, number, jobs) + "\n")
        facts += self.ready.facts + [("constraint", label) for label in self.ready.constraints]
        parts = ["search", "tally", "rules", *(f"rules/{name}" for name in rules.ready)]
        self._text = "".join(lines) + encoding(*parts, *(["machines"] if self.assigns else []))
        self._text += _facts(facts, {"machine": (1, machines)} if self.sees_machines else {})

    def ground(
        self,
        solver: Solver,
        first: Sequence[int],
        last: Sequence[int],
        enforced: Collection[Atom] | None,
        extra: str = "",
    ) -> None:
        """Grounds for jobs that start from ``first`` to ``last``. None enforces everything."""
        if max(last, default=0) >= LARGEST:
            raise Undecided(f"rules cannot be applied beyond slot {LARGEST:,}")
        windows = render(
            "windows",
            machines=min(self.machines, len(self.ids) + 1),
            windows=zip(map(term, self.ids), first, last, strict=True),
            edges=(),
        )
        chosen = [("enforce_all",)] if enforced is None else [("enforced", x) for x in enforced]
        slots = {"slot": (0, self.last_slot(last))} if self.uses_slots else {}
        text = self._text + windows + _facts(chosen, slots) + extra
        try:
            remarks = solver.ground(text, [*_OPTIONS, f"--const=spread={self.spread}"])
        except ProgramError as error:
            remarks = [str(error)]
        if remarks:
            raise self._fault(remarks[0])

    def last_slot(self, last: Sequence[int]) -> int:
        """``slot/1`` runs past the last job, as far as a rule might look for an empty slot."""
        ahead = self.reach.latest if self.reach else 2 * self.largest
        return min(max(last, default=0) + ahead + 1, LARGEST)

    def describe(self, label: Atom) -> str:
        if label in self.ready.constraints:
            return self.ready.constraints[label]
        _, number, *jobs = label
        statement = self.statements[number]
        text = printable(str(statement.rule).removeprefix("#false "))
        jobs = [job for job in jobs if isinstance(job, str)]
        return f"{statement.place}: {text}" + (f" (for {listed(jobs)})" if jobs else "")

    def _fault(self, remark: str) -> Exception:
        found = re.search(r"<block>:(\d+):\S* \w+: ([^:\n]*):?\s*(.*)", remark)
        if not found or int(found[1]) > len(self.statements):
            return Undecided(f"the solver failed: {printable(remark)}")
        cause = f"{found[2]}: {found[3]}"
        if unsafe := re.findall(r"note: '([^']*)' is unsafe", remark):
            shown = ", ".join(dict.fromkeys("_" if "#" in name else name for name in unsafe))
            cause = f"unsafe variable {shown}: a positive atom such as job(J) must give its values"
        return self.statements[int(found[1]) - 1].fault(printable(cause))


def _facts(facts: Collection[Atom], ranges: dict[str, tuple[int, int]]) -> str:
    return render("vocabulary", facts=facts, ranges=ranges)
