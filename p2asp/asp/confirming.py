"""Runs in the solver's child: asks a user's unchanged rules whether they forbid a case."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Sequence
from itertools import chain

import clingo

from p2asp.asp.cases import Case, Confirming, Statement
from p2asp.asp.worker import session

_QUICKLY = 2000  # Conflicts.
Literals = dict[tuple[int, ...], int]  # The solver's number for each atom, by its arguments.


class Confirmer:
    """For the program of cases.lp.j2, which the session has grounded last."""

    def __init__(self, confirming: Confirming, conflicts: int | None = None) -> None:
        """A case that takes more ``conflicts`` counts as allowed."""
        self._confirming = confirming
        control = self.control = session.control
        control.enable_cleanup = control.enable_enumeration_assumption = False
        control.configuration.solve.solve_limit = conflicts or "umax"  # type: ignore[union-attr]
        self.placed = self.literals("placed", 1)
        self._atoms = dict.fromkeys(("start", "end"), self.literals("from", 2))
        self._atoms |= {kind: self.literals(kind, 2) for kind in ("runs", "holds")}

    def literals(self, name: str, arity: int) -> Literals:
        """Facts are left out, since nothing need be supposed of them."""
        atoms = self.control.symbolic_atoms.by_signature(self._confirming.prefix + name, arity)
        choices = (atom for atom in atoms if not atom.is_fact)
        return {tuple(each.number for each in a.symbol.arguments): a.literal for a in choices}

    def forbids(self, case: Case) -> bool:
        confirming, supposed = self._confirming, []
        for statement in case:
            known = confirming.settled(statement)
            if known is False:  # The job's window rules it out, so the case never arises.
                return True
            # A choice that the rules cannot see has no atom. Supposing less only allows more.
            atom = self._atoms[statement.kind].get((statement.point, statement.time))
            if known is None and atom:
                supposed.append(atom if statement.is_true else -atom)
        jobs = confirming.jobs if confirming.places_all else {statement.job for statement in case}
        return self.core([*self.placing(jobs), *supposed]) is not None

    def placing(self, jobs: Iterable[int]) -> list[int]:
        return [self.placed[job,] for job in sorted(jobs)]

    def core(self, supposed: Sequence[int]) -> Collection[int] | None:
        """Those of the literals that the rules do not allow together. None if none were found."""
        core: list[int] = []
        result: clingo.SolveResult = self.control.solve(supposed, on_core=core.extend)
        return set(core) if result.unsatisfiable else None


def first_allowed(confirming: Confirming, cases: Sequence[Case]) -> int | None:
    """The position of the first case that the rules do not forbid."""
    confirmer = Confirmer(confirming)
    return next((k for k, case in enumerate(cases) if not confirmer.forbids(case)), None)


def closed_slots(confirming: Confirming, groups: Sequence[Sequence[int]]) -> list[Case]:
    """Cases for each slot in which the rules let no job of a group run."""
    confirmer, found = Confirmer(confirming, _QUICKLY), []
    for jobs in groups:
        could_run: dict[int, list[Case]] = defaultdict(list)
        for job in jobs:
            first, last = confirming.windows[job]
            for slot in range(first, last + confirming.lengths[job]):
                could_run[slot].append((Statement(job, "runs", slot),))
        found += [each for each in could_run.values() if all(map(confirmer.forbids, each))]
    return list(dict.fromkeys(chain.from_iterable(found)))
