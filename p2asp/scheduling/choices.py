"""Choices: a job holds one unit of one pool from each of its lists, all different.

The pools are resources, or machines where it matters which one a job is on.
"""

from collections import Counter
from collections.abc import Collection, Hashable, Iterable, Iterator, Mapping, Sequence
from functools import lru_cache
from itertools import islice
from typing import NamedTuple, TypeVar

from p2asp.messages.errors import TooLarge
from p2asp.scheduling.pools import Pool, PoolName

T = TypeVar("T", bound=Hashable)
Lists = tuple[tuple[PoolName, ...], ...]
Chosen = tuple[PoolName, ...]  # In any order.
MOST_UNIONS = 256
_MOST_GROUP_USERS = 3000  # In all the groups that are counted, beyond two for each job.


class Quota(NamedTuple):
    """A job chooses at least ``least`` and at most ``most`` of these pools."""

    members: tuple[PoolName, ...]
    least: int
    most: int


def machine_pool(machine: int) -> PoolName:
    return ("machines", machine)


def machine_in(chosen: Iterable[PoolName]) -> int | None:
    return next((int(name[1]) for name in chosen if isinstance(name, tuple)), None)


def unions(sets: Iterable[frozenset[T]]) -> list[frozenset[T]]:
    """The sets, and the unions of those that overlap, up to one more than MOST_UNIONS in all.

    By Hall's theorem, each list can be given a member of its own exactly if none of these unions
    holds more lists than it has members.
    """
    own = list(dict.fromkeys(sets))
    found, known = list(own), set(own)
    for union in found:
        if len(found) > MOST_UNIONS:
            break
        for larger in (union | other for other in own if union & other):
            if larger not in known:
                known.add(larger)
                found.append(larger)
    return list(islice(found, MOST_UNIONS + 1))


@lru_cache(maxsize=1000)
def quotas(lists: Lists) -> list[Quota]:
    """Some pools are one from each list exactly if they meet all these."""
    sets, found = list(map(frozenset, lists)), []
    every = dict.fromkeys(name for names in lists for name in names)
    for union in unions(sets):
        least, most = sum(each <= union for each in sets), sum(bool(each & union) for each in sets)
        found.append(Quota(tuple(name for name in every if name in union), least, most))
    if len(found) > MOST_UNIONS:
        raise TooLarge("a job chooses from too many different lists that overlap")
    return found


def group_pools(pools: Sequence[Pool], choices: Mapping[int, Lists]) -> Iterator[Pool]:
    """Several resources are one pool for the jobs that can use no others.

    Whole teams come first, then the lists themselves, and then their unions while they are few.
    """
    by_name = {pool.name: pool for pool in pools}
    choosers: dict[frozenset[PoolName], Counter[int]] = {}
    for job, lists in choices.items():
        for names in lists:
            choosers.setdefault(frozenset(names), Counter())[job] += 1
    allowance = _MOST_GROUP_USERS + 2 * (len(choices) + sum(len(pool.amounts) for pool in pools))
    for group in dict.fromkeys([*_teams(choosers), *unions(choosers)]):
        members = [by_name[name] for name in sorted(group, key=str)]
        amounts: Counter[int] = Counter()
        for users in (
            *(pool.amounts for pool in members),
            *(jobs for names, jobs in choosers.items() if names <= group),
        ):
            amounts.update(users)
        if (allowance := allowance - len(amounts)) < 0:
            return
        yield Pool(
            ("any", *(str(pool.name) for pool in members)),
            sum(pool.capacity for pool in members),
            dict(amounts),
            tuple(stretch for pool in members for stretch in pool.closed),
        )


def _teams(lists: Collection[frozenset[T]]) -> list[frozenset[T]]:
    """The largest unions of lists that overlap."""
    teams: list[frozenset[T]] = []
    for names in lists:
        joined = names.union(*(team for team in teams if team & names))
        teams = [*(team for team in teams if not team & names), joined]
    return teams
