"""The one error that bad input raises, and the record of suspect input."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass


class InputError(ValueError):
    """Input that cannot be used. It is a `ValueError`.

    Parameters
    ----------
    key : str
        The key at fault, as a study file names it. It is empty if no one key is.
    problem : str
        What is wrong, and how to mend it.

    Examples
    --------
    >>> import critload
    >>> try:
    ...     critload.load("purlin").replace({"member.length": "3 kg"})
    ... except critload.InputError as error:
    ...     print(error.key)
    member.length
    """

    def __init__(self, key: str, problem: str) -> None:
        super().__init__(key, problem)
        self.key = key
        self.problem = problem

    def __str__(self) -> str:
        return f"{self.key}: {self.problem}" if self.key else self.problem


class UnbuildableError(InputError):
    """Values that do not fit together. Where they are free, only the designs that have them are lost."""


class SuspectInputError(InputError):
    """Input that can be read, but almost surely does not mean what it says."""


class MixedBatchError(UnbuildableError):
    """The designs of a batch differ in their layout, so each must be built alone."""


@dataclass(frozen=True)
class InputWarning:
    """Input that may not mean what it says. It is warned of; a `grave` one is refused, except in a stored study."""

    key: str
    problem: str
    grave: bool = False


@contextmanager
def under(table: str) -> Iterator[None]:
    """Puts the key of any InputError under `table`, unless it names its own table already."""
    try:
        yield
    except InputError as error:
        if "." in error.key:
            raise
        raise type(error)(f"{table}.{error.key}".rstrip("."), error.problem) from None
