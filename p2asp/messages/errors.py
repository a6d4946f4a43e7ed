"""The errors that users see."""


class InputError(ValueError):
    """Bad input or usage. The message names the file, the place and the cause."""


class JobError(InputError):
    """A fault in one job. ``index`` lets a reader add the row or line that the job came from."""

    def __init__(self, message: str, index: int = 0) -> None:
        super().__init__(message)
        self.index = index


class Undecided(Exception):
    """A limit was reached, or the solver failed, before the question was answered."""
