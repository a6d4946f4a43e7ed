import pytest


@pytest.fixture
def rules(tmp_path):
    """Saves ASP text as a rules file."""

    def save(text):
        (tmp_path / "my.lp").write_text(text, encoding="utf-8")
        return [tmp_path / "my.lp"]

    return save
