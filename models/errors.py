"""The one error that bad input raises."""

from collections.abc import Iterator
from contextlib import contextmanager


class InputError(ValueError):
    """Input that cannot be used. `key` names it as the study file does; `problem` says how to mend it."""

    def __init__(self, key: str, problem: str) -> None:
        super().__init__(key, problem)
        self.key = key
        self.problem = problem

    def __str__(self) -> str:
        return f"{self.key}: {self.problem}" if self.key else self.problem


@contextmanager
def under(table: str) -> Iterator[None]:
    """Puts the key of any InputError under `table`, unless it names its own table already."""
    try:
        yield
    except InputError as error:
        if "." in error.key:
            raise
        raise InputError(f"{table}.{error.key}".rstrip("."), error.problem) from None
