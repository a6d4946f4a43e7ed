import pytest

import p2asp
from p2asp import InputError, Instance, Job
from p2asp.readers import load_bytes
from p2asp.readers.formats.itmo import parse_answer
from p2asp.writers import itmo_answer, itmo_instance

INSTANCE = Instance([Job("c", 2, ["a", "b"]), Job("a", 1), Job("b", 4)])


def test_an_instance():
    assert itmo_instance(INSTANCE) == "3\n2 1 4\n0 0 0\n1 0 0\n1 0 0\n"


def test_an_answer():
    text = itmo_answer(INSTANCE, p2asp.solve(INSTANCE))
    assert text == "0 2\n2 1\n3 -1\n"
    assert parse_answer(text, INSTANCE) == (0, [("a", 0, 1, ()), ("c", 1, 1, ()), ("b", 0, 2, ())])


@pytest.mark.parametrize("first", [None, 9, -9])
def test_missing_deadlines_leave_the_optimum_alone(first):
    instance = Instance([Job("a", first), Job("b", after=["a"]), Job("c", after=["b"])])
    copy = load_bytes(itmo_instance(instance).encode(), "copy.itmo")
    assert p2asp.solve(copy).lmax == p2asp.solve(instance).lmax


def test_what_the_format_cannot_hold():
    late = Instance([Job("a", release=10**12)])
    with pytest.raises(InputError, match="cannot hold release times"):
        itmo_instance(late)
    with pytest.raises(InputError, match="over the limit"):
        itmo_answer(late, p2asp.solve(late))
    with pytest.raises(InputError, match="over the limit"):
        itmo_instance(Instance([Job(str(n)) for n in range(5000)]))
