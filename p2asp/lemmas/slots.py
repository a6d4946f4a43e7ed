"""The premise "slot": the jobs that run in a slot fit each pool."""

from p2asp.lemmas.quantities import Cell, Literal, Quantities, Start
from p2asp.lemmas.trail import Trail
from p2asp.scheduling.packing import pack


class Slots:
    """``free`` holds what is left in each slot, beside the cells that have been occupied.

    Most jobs do not fit most slots, and nothing depends on it. So that becomes an event only if it
    moves the job's start, or if a lemma asks.
    """

    def __init__(self, quantities: Quantities, trail: Trail) -> None:
        self.quantities, self.trail = quantities, trail
        self.packed = pack(quantities.question.pools)
        self.guards = self.packed.guards
        self.takes = dict.fromkeys(quantities.starts, 0) | self.packed.takes
        self.free = dict.fromkeys(quantities.slots, self.packed.all_free)
        for begin, end, missing in self.packed.closed:
            for slot in self.free:
                if begin <= slot < end:
                    self.free[slot] -= missing
        # By slot, the jobs that could use a pool there: the cell, what it takes, and the starts.
        self.users: dict[int, list[tuple[Cell, int, Start, Start]]] = {s: [] for s in self.free}
        for job, (forward, backward) in quantities.starts.items():
            if takes := self.takes[job]:
                for slot, cell in forward.cells.items():
                    self.users[slot].append((cell, takes, forward, backward))

    def begin(self) -> None:
        for slot, users in self.users.items():
            for cell, _, _, _ in users:
                if self.trail.bounds[cell.running]:
                    self.occupy(cell)
            self.crowd_out(slot)

    def occupy(self, cell: Cell) -> None:
        self.free[cell.slot] = left = self.free[cell.slot] - self.takes[cell.job]
        if left & self.guards != self.guards:
            self._make_idle(cell, left)  # It runs too, so this is a contradiction.

    def vacate(self, cell: Cell) -> None:
        self.free[cell.slot] += self.takes[cell.job]

    def keeps_out(self, cell: Cell) -> bool:
        """Whether there is no room for a cell that is undecided. If so it becomes idle."""
        left = self.free[cell.slot] - self.takes[cell.job]
        if left & self.guards == self.guards:
            return False
        self._make_idle(cell, left)
        return True

    def crowd_out(self, slot: int) -> None:
        """Makes idle the jobs that no longer fit a slot, where something depends on it."""
        bounds, is_watched = self.trail.bounds, self.trail.is_watched
        free, guards = self.free[slot], self.guards
        for cell, takes, forward, backward in self.users[slot]:
            if (free - takes) & guards == guards or bounds[cell.running] or bounds[cell.idle]:
                continue
            if (
                is_watched[cell.idle]
                or 0 <= slot - bounds[forward.view] < forward.length  # In its first run.
                or 0 <= -slot - bounds[backward.view] < backward.length  # In its last run.
            ):
                self._make_idle(cell, free - takes)

    def _make_idle(self, cell: Cell, left: int) -> None:
        self.trail.reach(cell.idle, 1, ("slot", self.packed.last_overdrawn(left), cell.slot, cell))

    def grounds(self, pool: int, idle: Cell) -> list[Literal]:
        """The jobs that were first known to run in a cell's slot, until it has too little room."""
        bounds, latest = self.trail.bounds, self.trail.latest
        amounts = self.quantities.question.pools[pool].amounts
        spare = self.quantities.room(pool, idle.slot) - amounts[idle.job]
        running = [cell for cell, _, _, _ in self.users[idle.slot] if bounds[cell.running]]
        literals = []
        for cell in sorted(running, key=lambda cell: latest[cell.running]):
            if spare < 0:
                break
            if cell is not idle and (amount := amounts.get(cell.job)):
                literals.append((cell.running, 1))
                spare -= amount
        return literals
