"""The load cases that a study checks."""

from collections.abc import Iterator
from dataclasses import dataclass

from ..models.errors import InputWarning
from .builders.loads import is_held
from .schema.document import StudyTable
from .schema.loads import LoadTable

COMMON = "common"
"""The case in which the loads that name none act alone."""


@dataclass(frozen=True)
class LoadCase:
    """`reference` is its first load that scales, whose size the case's loads are given as; None if it has none."""

    name: str
    reference: LoadTable | None


def checked_cases(table: StudyTable) -> dict[str, LoadCase]:
    """By name, which is "" if no load names a case."""
    scaled = [load for load in table.load if not is_held(load, table.load)]
    names = list(dict.fromkeys(load.case for load in table.load if load.case is not None))
    if names and any(load.case is None for load in scaled):
        names.append(next(name for name in (COMMON + "'" * n for n in range(len(names) + 1)) if name not in names))
    return {
        name: LoadCase(name, next((load for load in scaled if load.case in (None, name)), None))
        for name in names or [""]
    }


def have_own_references(cases: dict[str, LoadCase]) -> bool:
    """Whether the cases give their results as sizes of different loads."""
    return len({id(case.reference) for case in cases.values()}) > 1


def case_warnings(table: StudyTable, cases: dict[str, LoadCase]) -> Iterator[InputWarning]:
    named = {load.case for load in table.load}
    for alone in (name for name in cases if name and name not in named):
        first = next(i for i, load in enumerate(table.load, 1) if load is cases[alone].reference)
        yield InputWarning(
            f"load[{first}]",
            f"names no case, so it acts in every case; the loads that name none are also checked alone, as case "
            f"'{alone}'. Give it a case if it does not act together with the others",
        )
