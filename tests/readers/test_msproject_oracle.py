import shutil
from importlib.util import find_spec

import pytest
from msproject_oracle import compare


@pytest.mark.skipif(
    not (find_spec("mpxj") and shutil.which("java")), reason="needs Java and p2asp[project]"
)
def test_generated_files_are_read_as_mpxj_schedules_them():
    faults, counts = compare(range(250))
    assert faults == []
    assert counts["equal"] > 0.9 * counts.total()
    assert counts["paused"] > 10
