import sys

import pytest

from p2asp.testing import command_line


@pytest.mark.parametrize(
    ("line", "code", "is_missing"),
    [
        ("no-such-program --fast", 1, True),
        ('"C:\\No Such\\program.exe" in', 1, True),
        ("python3 plan.py", 9009, True),
        (f'"{sys.executable}" plan.py', 1, False),
        ("mine.bat", 1, False),
        ("exit 1", 1, False),
        ("no-such-program || exit 0", 0, False),
    ],
)
def test_a_missing_program_is_told_from_a_crash_on_windows(
    monkeypatch, tmp_path, line, code, is_missing
):
    monkeypatch.setattr(command_line, "ON_WINDOWS", True)
    (tmp_path / "mine.bat").touch()
    assert command_line.could_not_start(line, str(tmp_path), code, "") == is_missing
