import random

from p2asp.scheduling.packing import pack
from p2asp.scheduling.pools import Pool


def test_one_subtraction_says_whether_a_job_fits_and_which_pool_is_short():
    r, outcomes = random.Random(1), set()
    for _ in range(300):
        pools = []
        for name in "abc":
            capacity = r.choice([1, 2, 3, 4, 7, 8, 1000])
            closed = ((0, 1, r.randint(0, capacity)),)
            pools.append(Pool(name, capacity, {0: r.randint(0, capacity)}, closed))
        short = [k for k, p in enumerate(pools) if p.amounts[0] + p.closed[0][2] > p.capacity]
        packed = pack(pools)
        left = packed.all_free - sum(missing for _, _, missing in packed.closed) - packed.takes[0]
        assert (left & packed.guards == packed.guards) == (not short)
        if short:
            assert packed.last_overdrawn(left) == short[-1]
        outcomes.add(short[-1] if short else None)
    assert outcomes == {None, 0, 1, 2}
