import gc

import pytest

from p2asp.runtime import garbage


@pytest.mark.parametrize("is_frozen", [False, True])
def test_a_pause_leaves_the_collector_as_the_caller_had_it(is_frozen, monkeypatch):
    monkeypatch.setattr(garbage, "_MANY_OBJECTS", 10)
    if is_frozen:
        gc.freeze()
    try:
        with garbage.collection_paused():
            made = [[] for _ in range(100)]
            assert made and not gc.isenabled()
        assert gc.isenabled() and bool(gc.get_freeze_count()) == is_frozen
    finally:
        gc.unfreeze()
