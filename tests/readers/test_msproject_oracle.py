import importlib.util

import pytest
from msproject_oracle import compare


def has_java():
    if importlib.util.find_spec("mpxj") is None:
        return False
    jpype = pytest.importorskip("jpype")
    try:
        return bool(jpype.getDefaultJVMPath())
    except jpype.JVMNotFoundException:
        return False


def test_generated_files_are_read_as_mpxj_schedules_them():
    if not has_java():
        pytest.skip("needs the package mpxj, and Java")
    faults, counts = compare(range(250))
    assert faults == []
    assert counts["equal"] > 0.9 * counts.total()
    assert counts["paused"] > 10
