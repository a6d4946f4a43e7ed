import p2asp
from p2asp import Instance, Job
from p2asp.scheduling.conflict import shrinking_conflicts


def test_every_set_on_the_way_conflicts_and_the_last_is_minimal():
    found = list(shrinking_conflicts(range(40), lambda rest: not {3, 17, 38} <= set(rest)))
    assert all({3, 17, 38} <= set(conflict.members) for conflict in found)
    assert [conflict.members for conflict in found if conflict.is_minimal] == [[3, 17, 38]]


def test_a_member_is_kept_where_the_oracle_cannot_tell():
    def can_be_met(rest):
        return True if 1 not in rest else False if 5 in rest else None

    *_, last = shrinking_conflicts(range(8), can_be_met)
    assert last == ([1, 5], False)


def test_a_conflict_is_not_called_minimal_on_a_search_that_was_cut_short(rules):
    files = rules(":- start(_,T), T*2 >= 0.")
    result = p2asp.solve(Instance([Job("a", 3)]), rules=[*files, "hard-deadlines"])
    assert (result.status, len(result.conflict)) == ("infeasible", 2)
    assert "may not be minimal" in result.notes[-1]
    result = p2asp.solve(Instance([Job("a", 3)]), rules=files)
    assert (result.status, result.conflict) == ("unknown", ())
