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


class TooLarge(Undecided):
    """A program would take too long to ground. A smaller one may still be tried."""


class Disagreement(Undecided):
    def __init__(self) -> None:
        super().__init__("plain clingo and p2asp judge a schedule differently, which is a bug")
