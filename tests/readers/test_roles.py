"""The one table of roles, and the stages that pass a draft on."""

from collections import Counter
from fractions import Fraction

import networkx as nx
import pytest

from p2asp import InputError, Instance
from p2asp.readers.revision import revising
from p2asp.readers.roles.finding import candidates
from p2asp.readers.roles.vocabulary import CHOOSABLE, ROLES


def test_no_name_has_two_roles_in_a_plan():
    names = Counter(name for role in ROLES.values() if role.is_of_plan for name in role.ranks)
    assert [name for name, count in names.items() if count > 1] == []


@pytest.mark.parametrize(
    ("role", "expected"),
    [("deadline", [2]), ("after", [4]), ("duration", [3, 0]), ("owner", [1]), ("lag", [])],
)
def test_every_role_is_found_in_one_way(role, expected):
    names = ["Effort", "Owner 2", "Due (days)", "Task duration in hours", "Predecessor 2"]
    assert candidates(names, role) == expected


@pytest.mark.parametrize("role", CHOOSABLE)
def test_a_missing_column_is_refused_alike_for_every_role(refusal, role):
    message = refusal("id,after,colour\na,,red\n", columns={role: "color"})
    assert f'--column {role}=color: there is no such column; did you mean "colour"?' in message


def test_an_entry_keeps_what_was_written_and_counts_the_unit(read):
    with revising({}) as seen:
        (job,) = read("id,duration,deadline\na,1.5d,2.5\n", use="all").jobs
    (entry,) = seen.draft.entries
    assert (entry.written.deadline, entry.deadline, job.deadline) == ("2.5", Fraction(5, 2), 5)
    assert (entry.duration, job.duration) == (Fraction(3, 2), 3)


def test_a_fraction_is_not_rounded_outside_a_plan():
    graph = nx.DiGraph()
    graph.add_node("a", deadline=Fraction(1, 2))
    with pytest.raises(InputError, match='job "a": the deadline must be a whole number'):
        Instance.from_networkx(graph)
