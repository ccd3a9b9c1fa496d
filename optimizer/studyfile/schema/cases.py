"""Declares the keys of a load case under [cases]."""

from typing import Annotated, Any, ClassVar

from pydantic import AfterValidator

from ...models.errors import InputError
from .fields import Table, Temperature, key
from .settings import LimitTable
from .values import Bounds, Number

MAX_CASES = 500
_LONGEST_NAME = 100
_LARGEST_FACTOR = 1e6


def _by_tidy_name(given: dict[str, Any]) -> dict[str, Any]:
    """With the spaces that a load's `case` would have."""
    found = {" ".join(name.split()): value for name, value in given.items()}
    for name in found:
        if not (name and name.isprintable() and len(name) <= _LONGEST_NAME):
            raise InputError("", f"{name[:40]!r} must be printable text of 1 to {_LONGEST_NAME} characters")
    if len(found) < len(given):
        raise InputError("", "names a case twice; keep one")
    if len(found) > MAX_CASES:
        raise InputError("", f"takes at most {MAX_CASES} cases; give more as the rows of a case_table")
    return found


def _with_a_part(given: dict[str, Any]) -> dict[str, Any]:
    if not any(given.values()):
        raise InputError("", "needs a case with a factor other than 0, as in { dead = 1.35, live = 1.5 }")
    return {name: float(factor) for name, factor in _by_tidy_name(given).items()}


_FACTORS = Bounds(lambda factor: abs(factor) <= _LARGEST_FACTOR, "lie between -1e6 and 1e6")
Factor = Annotated[float, Number(bounds=_FACTORS, fixed=True)]


class CaseKeys(Table):
    """A load case that is checked: a combination of others, or the loads that name it."""

    unlike: ClassVar[dict[str, str]] = {"load loads": 'belong under [[load]], each with case = "NAME"'}

    combine: Annotated[dict[str, Factor], AfterValidator(_with_a_part)] | None = key(
        "The factor on the loads of each case. All scale, but those marked held.", also="combination factors"
    )
    temperature: Temperature = key("In this case. Default: the study's.", also="service_temperature")
    limits: dict[str, LimitTable] = key("Bounds on responses in this case only.", {}, also="limit constraints")


Cases = Annotated[dict[str, CaseKeys], AfterValidator(_by_tidy_name)]
