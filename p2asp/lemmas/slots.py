"""The premises "slot" and "takes": the jobs that run in a slot fit each pool that they hold."""

from p2asp.lemmas.quantities import Cell, Claim, Literal, Option, Quantities, Run, View
from p2asp.lemmas.trail import Trail
from p2asp.scheduling.packing import pack


class Slots:
    """``free`` holds what is left in each slot, beside the cells and claims that occupy it.

    Most jobs do not fit most slots, and nothing depends on it. So that becomes an event only if it
    moves the job's start or decides a choice, or if a lemma asks.
    """

    def __init__(self, quantities: Quantities, trail: Trail) -> None:
        self.quantities, self.trail = quantities, trail
        pools = quantities.question.pools
        self.packed = pack(pools)
        self.guards = self.packed.guards
        self.free = dict.fromkeys(quantities.slots, self.packed.all_free)
        for begin, end, missing in self.packed.closed:
            for slot in self.free:
                if begin <= slot < end:
                    self.free[slot] -= missing
        # By slot, the jobs that could use a pool there: each cell, with its runs.
        self.users: dict[int, list[tuple[Cell, Run, Run]]] = {slot: [] for slot in self.free}
        for job, (forward, backward) in quantities.runs.items():
            self._price_cells(job, forward)
            for slot, cell in forward.cells.items():
                if cell.takes or cell.claims:
                    self.users[slot].append((cell, forward, backward))

    def _price_cells(self, job: int, run: Run) -> None:
        units, takes = self.packed.units, self.packed.takes.get(job, 0)
        for cell in run.cells.values():
            cell.takes = takes
            for claim in cell.claims:
                claim.takes = units[claim.option.pool]
        for index, pool in enumerate(self.quantities.question.pools):
            if job in pool.amounts:
                for slot in self.quantities.excused(job, index).intersection(run.cells):
                    run.cells[slot].takes -= pool.amounts[job] * units[index]

    def begin(self) -> None:
        for slot, users in self.users.items():
            for cell, _, _ in users:
                if self.trail.bounds[cell.running] and self.quantities.initial[cell.running]:
                    self.occupy(cell)
            self.crowd_out(slot)

    def occupy(self, user: Cell | Claim) -> None:
        slot = _slot_of(user)
        self.free[slot] = left = self.free[slot] - user.takes
        if left & self.guards != self.guards:
            self._make_idle(user, left)  # It runs too, so this is a contradiction.

    def vacate(self, user: Cell | Claim) -> None:
        self.free[_slot_of(user)] += user.takes

    def keeps_out(self, cell: Cell) -> bool:
        """Whether there is no room for a cell that is undecided. If so it becomes idle."""
        left, bounds = self.free[cell.slot] - cell.takes, self.trail.bounds
        if left & self.guards != self.guards:
            self._make_idle(cell, left)
            return True
        for claim in cell.claims:
            if bounds[claim.option.taken] and self.keeps_out_claim(claim):
                self._reach(cell.idle, claim, claim.idle, claim.option.taken)
                return True
        return False

    def keeps_out_claim(self, claim: Claim) -> bool:
        """Whether a claim is idle, or becomes so for lack of room."""
        bounds, left = self.trail.bounds, self.free[claim.cell.slot] - claim.takes
        if left & self.guards != self.guards and not bounds[claim.running]:
            self._make_idle(claim, left)
        return bool(bounds[claim.idle])

    def crowd_out(self, slot: int) -> None:
        """Makes idle the jobs that no longer fit a slot, where something depends on it."""
        bounds, is_watched = self.trail.bounds, self.trail.is_watched
        free, guards = self.free[slot], self.guards
        for cell, forward, backward in self.users[slot]:
            if (free - cell.takes) & guards == guards and not cell.claims:
                continue
            if bounds[cell.idle]:
                continue
            for claim in cell.claims:
                is_awaited = bounds[cell.running] or is_watched[claim.idle]
                if is_awaited and not bounds[claim.option.refused]:
                    self.keeps_out_claim(claim)
            if not bounds[cell.running] and self._matters(cell, forward, backward):
                self.keeps_out(cell)

    def _matters(self, cell: Cell, forward: Run, backward: Run) -> bool:
        """Whether anything would follow if the cell were idle."""
        bounds, slot = self.trail.bounds, cell.slot
        return (
            self.trail.is_watched[cell.idle]
            or bounds[forward.lead] <= slot < bounds[forward.tail] + forward.length
            or bounds[backward.lead] <= -slot < bounds[backward.tail] + backward.length
        )

    def _make_idle(self, user: Cell | Claim, left: int) -> None:
        cause = ("slot", self.packed.last_overdrawn(left), _slot_of(user), user)
        self.trail.reach(user.idle, 1, cause)

    def grounds(self, pool: int, idle: Cell | Claim) -> list[Literal]:
        """Those that were first known to take room in a slot, until it has too little."""
        bounds, latest, slot = self.trail.bounds, self.trail.latest, _slot_of(idle)
        users: list[Cell | Claim] = [cell for cell, _, _ in self.users[slot]]
        users += [claim for cell, _, _ in self.users[slot] for claim in cell.claims]
        spare = self.quantities.room(pool, slot) - self.packed.amount(idle.takes, pool)
        running = [user for user in users if bounds[user.running]]
        literals = []
        for user in sorted(running, key=lambda user: latest[user.running]):
            if spare < 0:
                break
            if user is not idle and (amount := self.packed.amount(user.takes, pool)):
                literals.append((user.running, 1))
                spare -= amount
        return literals

    # A claim holds exactly if its cell runs and its option is taken.

    def follow_claims(self, cell: Cell) -> None:
        """Once the cell is decided."""
        for claim in cell.claims:
            self.settle(claim)

    def follow_option(self, option: Option) -> None:
        bounds, (forward, backward) = self.trail.bounds, self.quantities.runs[option.job]
        for slot in range(bounds[forward.lead], 1 - bounds[backward.lead]):
            cell = forward.cells[slot]
            for claim in cell.claims:
                if claim.option is option:
                    self.settle(claim)
                    is_open = not (bounds[cell.running] or bounds[cell.idle])
                    if is_open and bounds[option.taken] and self._matters(cell, forward, backward):
                        self.keeps_out(cell)

    def settle(self, claim: Claim) -> None:
        """Draws what follows from the state of a claim, its cell and its option."""
        bounds, cell, option = self.trail.bounds, claim.cell, claim.option
        if bounds[claim.running]:
            self._reach(cell.running, claim, claim.running)
            self._reach(option.taken, claim, claim.running)
        elif bounds[cell.idle] or bounds[option.refused]:
            if self.trail.is_watched[claim.idle]:
                self.notice_idle(claim)
        elif bounds[cell.running] and bounds[option.taken]:
            self._reach(claim.running, claim, cell.running, option.taken)
        elif bounds[cell.running] and self.keeps_out_claim(claim):
            self._reach(option.refused, claim, claim.idle, cell.running)
        elif bounds[option.taken] and bounds[claim.idle]:
            self._reach(cell.idle, claim, claim.idle, option.taken)

    def notice_idle(self, claim: Claim) -> None:
        bounds = self.trail.bounds
        for view in (claim.option.refused, claim.cell.idle):
            if bounds[view]:
                self._reach(claim.idle, claim, view)
                return
        self.keeps_out_claim(claim)

    def _reach(self, view: View, claim: Claim, *grounds: View) -> None:
        if not self.trail.bounds[view]:
            where = (claim.option.pool, claim.cell.slot)
            self.trail.reach(view, 1, ("takes", claim.cell.job, where, *((g, 1) for g in grounds)))


def _slot_of(user: Cell | Claim) -> int:
    return user.slot if isinstance(user, Cell) else user.cell.slot
