"""Lists the load cases that a study checks: those that its loads name, its combinations and its load table's rows."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from graphlib import CycleError, TopologicalSorter
from typing import Any

from ..models.errors import InputError, InputWarning
from .builders.loads import ActingLoad, is_held, reference_load
from .parsing.spelling import suggestion
from .schema.document import StudyTable
from .schema.loads import LoadTable
from .tables.case_table import KEY as ROWS
from .tables.case_table import CaseTable

COMMON = "common"
"""The name of the loads that name no case: as a case in which they act alone, and as a part of a combination."""
Factors = dict[str | None, float]
"""On the loads of each `case`; None stands for those that name none."""


@dataclass(frozen=True, eq=False)
class LoadCase:
    """The `loads` that act in it, and its `temperature` as the file gives it, if it has its own.

    It `is_plain` if it has no more than the loads that name it or no case, as they are given.
    """

    name: str
    loads: tuple[ActingLoad, ...]
    temperature: Any = None
    is_plain: bool = False

    @cached_property
    def first_scaled(self) -> ActingLoad | None:
        """The load whose size the case's results are given as."""
        return next((load for load in self.loads if not load.is_held), None)

    @property
    def reference(self) -> LoadTable | None:
        return self.first_scaled.table if self.first_scaled else None


def checked_cases(table: StudyTable) -> dict[str, LoadCase]:
    """By name, which is "" if nothing names a case.

    Raises
    ------
    InputError
        If a table under [cases] names a part that no load has, is defined by itself, or has no load that scales.
    """
    if table.case_table:
        return _with_rows(table, table.case_table)
    named = _named_by_loads(table)
    common, combined = _common_name(named), _combinations(table, named)
    parts = {part for own in table.cases.values() for part in own.combine or ()}
    has_common = any(load.case is None and not is_held(load, table.load) for load in table.load)
    alone = [name for name in [*named, *[common] * (has_common and bool(named))] if name not in parts]
    cases = {}
    for name in dict.fromkeys([*(name for name in alone if name not in table.cases), *table.cases] or [""]):
        own = table.cases.get(name)
        if name in combined:
            loads = _factored_loads(table, combined[name])
        else:
            _check_has_loads(table, name, named)
            loads = _plain_loads(table, name)
        temperature = own.temperature if own else None
        cases[name] = LoadCase(name, loads, temperature, is_plain=not table.cases)
        if own and not cases[name].first_scaled:
            raise InputError(f"cases.{name}", "has no load that scales; add one, or set held = false on one")
    return cases


def study_reference(table: StudyTable, cases: Mapping[str, LoadCase]) -> LoadTable | None:
    """The load in whose unit the study as a whole gives loads; None for bays, which have no [[load]]."""
    first = next(iter(cases.values()))
    return (None if first.is_plain else first.reference) or (reference_load(table.load) if table.load else None)


def have_own_references(cases: Mapping[str, LoadCase]) -> bool:
    """Whether the cases give their results as sizes of different loads."""
    firsts = (case.first_scaled for case in cases.values())
    return len({first and (id(first.table), abs(first.factor)) for first in firsts}) > 1


def case_warnings(table: StudyTable, cases: Mapping[str, LoadCase]) -> Iterator[InputWarning]:
    named = _named_by_loads(table)
    common, acting = _common_name(named), {load.number for case in cases.values() for load in case.loads}
    if not table.case_table and common in cases and common not in table.cases and (first := cases[common].first_scaled):
        yield InputWarning(
            f"load[{first.number}]",
            f"names no case, so it acts in every case; the loads that name none are also checked alone, as case "
            f"'{common}'. Give it a case if it does not act together with the others",
        )
    for name, own in table.cases.items():
        given = own.combine or {}
        unfactored = [load for load in cases[name].loads if load.table.case is None and load.factor == 1]
        if unfactored and common not in given and any(abs(factor) > 1 for factor in given.values()):
            problem = f"load[{unfactored[0].number}] names no case, so it acts here with no factor"
            yield InputWarning(
                f"cases.{name}.combine", f"{problem}; give it a case, or add {common} = 1.35 or the like"
            )
        for part in (part for part in given if part != name and part in named and part in table.cases):
            if (other := table.cases[part].combine) and part not in other:
                problem = f'is read as the loads with case = "{part}" alone, without what [cases.{part}] adds to them'
                yield InputWarning(f"cases.{name}.combine.{part}", f"{problem}; give that combination another name")
    for number in range(1, len(table.load) + 1) if table.cases else ():
        if number not in acting:
            yield InputWarning(f"load[{number}]", "has the factor 0 wherever it is combined, so no case checks it")


def _with_rows(table: StudyTable, rows: CaseTable) -> dict[str, LoadCase]:
    """The rows, and then the other cases. A load that the table's columns set acts in the rows alone."""
    cases, named = {}, _named_by_loads(table)
    for row in rows.cases:
        own, tables = table.cases.get(row.name), list(row.loads)
        if row.name in named or (own and own.combine is not None):
            raise InputError(f"{ROWS}, case '{row.name}'", "is also a case of a load or a combination; rename one")
        loads = (
            ActingLoad(n, load, row.factor, is_held(load, tables)) for n, load in zip(row.numbers, tables, strict=True)
        )
        temperature = own.temperature if own and row.temperature is None else row.temperature
        cases[row.name] = LoadCase(row.name, tuple(loads), temperature)
        if not cases[row.name].first_scaled:
            raise InputError(f"{ROWS}, case '{row.name}'", "has no load that scales; add one, or remove the row")
    others = {name: own for name, own in table.cases.items() if name not in cases}
    if not (named or others):
        return cases
    apart = [own.model_copy(update={"case": ROWS}) if n in rows.changed else own for n, own in enumerate(table.load, 1)]
    for name in (name for name, own in others.items() if ROWS in (own.combine or ())):
        raise InputError(f"cases.{name}.combine.{ROWS}", "is no case; the rows of a table cannot be combined")
    found = checked_cases(table.model_copy(update={"load": apart, "cases": others, ROWS: None}))
    return cases | {name: replace(own, is_plain=False) for name, own in found.items() if name in (*named, *others)}


def _named_by_loads(table: StudyTable) -> list[str]:
    return list(dict.fromkeys(load.case for load in table.load if load.case is not None))


def _common_name(named: list[str]) -> str:
    return next(name for name in (COMMON + "'" * n for n in range(len(named) + 1)) if name not in named)


def _plain_loads(table: StudyTable, name: str) -> tuple[ActingLoad, ...]:
    own = {number: load for number, load in enumerate(table.load, 1) if load.case in (None, name)}
    # In a study with [cases], self-weight scales if nothing else does.
    others = list(own.values()) if table.cases else table.load
    return tuple(ActingLoad(number, load, 1.0, is_held(load, others)) for number, load in own.items())


def _factored_loads(table: StudyTable, factors: Factors) -> tuple[ActingLoad, ...]:
    return tuple(
        ActingLoad(number, load, factors[load.case], bool(load.held))
        for number, load in enumerate(table.load, 1)
        if factors.get(load.case)
    )


def _check_has_loads(table: StudyTable, name: str, named: list[str]) -> None:
    """Where no load names a case, a table may stand for them all, as at another temperature."""
    if name in table.cases and named and name not in (*named, _common_name(named)):
        problem = f"is the case of no load, and combines none; add combine = {{ {named[0]} = 1 }} or the like"
        raise InputError(f"cases.{name}", f"{problem}, or {suggestion(name, named)}")


def _combinations(table: StudyTable, named: list[str]) -> dict[str, Factors]:
    """A part is the loads of that name; or if there are none, another table under [cases], with all its loads."""
    given = {name: own.combine for name, own in table.cases.items() if own.combine is not None}
    of_loads: dict[str, str | None] = {name: name for name in named}
    if any(load.case is None for load in table.load):
        of_loads[_common_name(named)] = None
    sorter = TopologicalSorter[str]()
    for name, parts in given.items():
        sorter.add(name, *(part for part in parts if part in given and part not in of_loads))
        if unknown := [part for part in parts if part not in of_loads and part not in given]:
            advice = suggestion(unknown[0], [*of_loads, *(other for other in given if other != name)])
            raise InputError(f"cases.{name}.combine.{unknown[0][:60]}", f"is the case of no load; {advice}")
    try:
        order = list(sorter.static_order())
    except CycleError as error:
        circle = error.args[1][::-1]
        problem = f"is defined by itself, in a circle: {' → '.join(circle)}; combine cases that loads name"
        raise InputError(f"cases.{circle[0]}.combine", problem) from None
    found: dict[str, Factors] = {}
    for name in order:
        factors: Factors = {}
        for part, factor in given[name].items():
            for case, share in ({of_loads[part]: 1.0} if part in of_loads else found[part]).items():
                factors[case] = factors.get(case, 0.0) + float(factor) * share
        # Loads act in the case that they name, or with none in every case, unless they are given a factor.
        found[name] = {None: 1.0, name: 1.0} | factors
    return found
