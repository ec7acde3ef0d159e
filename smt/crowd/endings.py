"""The ways in which a run on a crowd can end early."""

from __future__ import annotations


class Impossible(BaseException):
    """No crowd takes this branch."""


class Open(Exception):
    """This cell is not closed. `place` is the user's line, once the interpreter has added it."""

    place: str | None = None

    def __str__(self) -> str:
        return f"{self.place}: {self.args[0]}" if self.place else str(self.args[0])


class Unsupported(Open):
    """The code leaves the forms that can be followed for any number of bidders."""

    def __init__(self, what: str) -> None:
        super().__init__(f"{what} cannot be followed for any number of bidders")


class Crash(Open):
    """Python may raise an exception here."""

    def __init__(self, what: str) -> None:
        super().__init__(f"the function may {what}")


class NoAnswer(Open):
    """The solver neither reached a branch nor ruled it out."""
