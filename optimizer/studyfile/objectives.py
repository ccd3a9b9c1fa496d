"""Reads the objectives and constraints from [goal] and [limits], and picks the units that results are shown in."""

import math
import re
from collections.abc import Callable, Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass
from typing import Any

from ..models.case_loads import GoverningLoad, least_load
from ..models.errors import InputError, InputWarning, under
from ..models.response_table import RESPONSES, Response
from .builders.loads import DIMENSIONS, SIZES_OF_LOADS
from .load_cases import LoadCase, have_own_references, study_reference
from .parsing.spelling import suggestion
from .quantities import units
from .quantities.parser import parse_quantity
from .quantities.units import Dimension, Quantity, Unit, parse_unit
from .schema.document import Path, StudyTable, leaves
from .schema.loads import LoadTable
from .schema.settings import GoalTable, LimitTable, ResponseTable
from .schema.values import Word, possible

Limits = dict[str, LimitTable]
_SHARE_OF_LENGTH = re.compile(r"(?:l|span|length) ?/ ?([1-9]\d{0,8}(?:\.\d{1,2})?)", re.IGNORECASE)
_MOST_STRAIN = 0.05
_SYNONYMS = {
    "mass": "weight",
    "critical_load": "buckling_load",
    "load_factor": "buckling_factor",
    "metal_fraction": "mvf metal_volume_fraction",
}


@dataclass(frozen=True)
class Aim:
    """A goal or a limit. In a single load case, its `response` is cases.CASE.QUANTITY."""

    response: str

    @property
    def case(self) -> str | None:
        return self.response.rpartition(".")[0].removeprefix("cases.") or None

    @property
    def quantity(self) -> str:
        return self.response.rpartition(".")[2]


@dataclass(frozen=True)
class Goal(Aim):
    maximize: bool


@dataclass(frozen=True)
class Limit(Aim):
    is_min: bool
    value: float

    def ratio(self, margin: Mapping[str, Any]) -> float:
        """How many times over it is met, by its entry in a result's `limits`; under 1 it is missed."""
        value = margin["value"]
        if value is None or (value <= 0 < self.value and not self.is_min):
            return math.inf if margin["met"] else -math.inf
        if min(value, self.value) > 0:
            return float(value / self.value if self.is_min else self.value / value)
        return float(1 + margin["margin"])

    def is_checked_in(self, case: str) -> bool:
        """Whether it is that case's own limit, or one on the worst of all cases and so on each."""
        worst = RESPONSES[self.response].worst if self.response in RESPONSES else None
        return self.case == case or worst == ("least" if self.is_min else "greatest")

    @property
    def name(self) -> str:
        return f"{self.response}.{'min' if self.is_min else 'max'}"


def with_known_names(table: StudyTable) -> StudyTable:
    """The table with each response in [goal] and [limits] spelled as it is declared."""
    word = Word((*RESPONSES, *table.responses), _SYNONYMS)

    def known(name: str, key: str) -> str:
        with under(key):
            return name if name in word.words else word.single(name)

    def known_goal(name: str, key: str) -> str:
        case, _, quantity = name.rpartition(".")
        return f"{case}.{known(quantity, key)}" if case.startswith("cases.") else known(name, key)

    goals = {
        aim: [known_goal(name, f"goal.{aim}[{place}]") for place, name in enumerate(names, 1)]
        for aim, names in table.goal.given().items()
    }

    def respelled(given: Limits, key: str, _: str | None) -> Limits:
        limits = {known(name, f"{key}.{name[:60]}"): limit for name, limit in given.items()}
        if len(limits) < len(given):
            raise InputError(key, "names a response twice; keep one")
        return limits

    changes = {"goal": GoalTable.model_construct(None, **goals)} | _changed_limits(table, respelled)
    return table.model_copy(update={key: value for key, value in changes.items() if key in table.model_fields_set})


def _changed_limits(table: StudyTable, change: Callable[[Limits, str, str | None], Limits]) -> dict[str, Any]:
    """The study's `limits` and `cases`. `change` takes each table of limits, its key, and its case if it has one."""
    cases = {
        name: own.model_copy(update={"limits": change(own.limits, f"cases.{name}.limits", name)}) if own.limits else own
        for name, own in table.cases.items()
    }
    return {"limits": change(table.limits, "limits", None)} | ({"cases": cases} if cases else {})


def dimensions(reference: LoadTable | None) -> dict[str, Dimension]:
    """Of each built-in response. A load's is that of the `reference` load, and with none a plain factor."""
    load = DIMENSIONS[reference.type] if reference else units.NUMBER
    known = {own.si: own for own in vars(units).values() if isinstance(own, Dimension)}
    by_unit = known | {"": units.NUMBER, "m": units.THICKNESS, "load": load, "load per mass": units.per_mass(load)}
    return {name: by_unit[response.unit] for name, response in RESPONSES.items()}


def read_goals(table: StudyTable, cases: dict[str, LoadCase]) -> tuple[Goal, ...]:
    """Cases that scale different loads have no one critical load, so their load factor takes its place."""
    goals = [Goal(name, False) for name in table.goal.minimize] + [Goal(name, True) for name in table.goal.maximize]
    if len({goal.response for goal in goals}) < len(goals):
        raise InputError("goal", "names a response twice; keep one")
    # A search need not solve a load table's row that has no table of its own.
    named = [name for name in cases if name and (name in table.cases or not table.case_table)]
    for goal in (goal for goal in goals if goal.case):
        if goal.case not in named:
            advice = suggestion(str(goal.case), named) if named and not table.case_table else "give it a [cases.NAME]"
            raise InputError("goal", f"'{str(goal.case)[:40]}' is not a load case that a goal can name; {advice}")
    goals = goals or [Goal("critical_load", True)]
    if have_own_references(cases) and all(goal.response != "load_factor" for goal in goals):
        return tuple(Goal("load_factor", g.maximize) if g.response == "critical_load" else g for g in goals)
    return tuple(goals)


def built_in_responses(cases: dict[str, LoadCase], named: Mapping[str, str]) -> dict[str, Response]:
    """With several cases a load is that of the case that governs; one that is `named`, the least of any case."""
    if not have_own_references(cases):
        return dict(RESPONSES)
    return {
        name: response if not response.is_load else (least_load if name in named else GoverningLoad.like)(response)
        for name, response in RESPONSES.items()
    }


def reference_load_warnings(
    table: StudyTable, cases: dict[str, LoadCase], keys: dict[str, str]
) -> Iterator[InputWarning]:
    """Of the loads that goals and limits name, each with its key, where the cases scale different loads."""
    if not have_own_references(cases):
        return
    if "critical_load" in (*table.goal.maximize, *table.goal.minimize) and "critical_load" not in keys:
        yield InputWarning(
            "goal", "each load case has a critical load of its own, so the search follows their load_factor"
        )
    kinds = {
        dimensions(case.reference or study_reference(table, cases))["critical_load"].name: name
        for name, case in cases.items()
    }
    mend = "name load_factor or reserve_factor, which are factors on each case's loads"
    for name, key in ((name, key) for name, key in keys.items() if name in RESPONSES and RESPONSES[name].is_load):
        if len(kinds) > 1:
            unlike = " and ".join(f"{kind} in case '{case}'" for kind, case in kinds.items())
            yield InputWarning(key, f"{name} is {unlike}, so the least of their bare numbers in SI is taken; {mend}")
        else:
            problem = f"{name} is the least of any load case, each as a size of its own first load that scales"
            yield InputWarning(key, f"{problem}, however large that is given; to respect the loads as given, {mend}")


def parsed_limits(table: StudyTable, own: Mapping[str, ResponseTable], cases: dict[str, LoadCase]) -> dict[str, Any]:
    """The study's `limits` and `cases`, with each limit in SI or as L/n. `own` are its own responses."""

    def parsed(limits: Limits, key: str, case: str | None) -> Limits:
        of_response = dimensions(study_reference(table, cases) if case is None else cases[case].reference)
        found = {}
        for name in filter(limits.__contains__, (*RESPONSES, *own)):
            if case is not None and name in RESPONSES and not RESPONSES[name].worst:
                raise InputError(f"{key}.{name}", "is the same in every case; move it to [limits]")
            sides: dict[str, Any] = {}
            for side, given in limits[name].given().items():
                with under(f"{key}.{name}.{side}"):
                    if name in own:
                        sides[side] = _in_own_unit(given, own[name].unit or "")
                    else:
                        sides[side] = _bound(table, name, given, of_response[name])
            values = {side: _in_si(table, bound) for side, bound in sides.items()}
            if not values or values.get("min", -float("inf")) > values.get("max", float("inf")):
                raise InputError(f"{key}.{name}", "needs a min, a max, or a min below a max")
            found[name] = LimitTable.model_construct(None, **sides)
        return found

    return _changed_limits(table, parsed)


def _bound(table: StudyTable, name: str, given: Any, dimension: Dimension) -> Quantity | str:
    """Of a built-in response. A share of the length stays text, so that it follows a change of the member."""
    if RESPONSES[name].unit == "m" and isinstance(given, str) and (share := _SHARE_OF_LENGTH.fullmatch(given.strip())):
        if not isinstance(table.member.length, Quantity):
            mend = f'limit a formula such as sag = "{name} / member.length" under [responses]'
            raise InputError("", f"is a share of the length, which is not one value here; {mend}")
        return f"L/{share[1]}"
    bound = parse_quantity(given, dimension, bool(table.units))
    if bound <= 0:
        raise InputError("", "must be greater than zero")
    if name == "strain" and bound > _MOST_STRAIN:
        raise InputError("", 'is over 5 %; write a strain like 0.004, "0.4 %" or "4000 microstrain"')
    if name == "metal_fraction" and bound > 1:
        raise InputError("", 'must be at most 1; a percentage is written "40 %"')
    return bound


def _in_si(table: StudyTable, bound: Quantity | str) -> float:
    return Quantity(table.member.length / float(bound[2:])) if isinstance(bound, str) else bound


def _limit_tables(table: StudyTable) -> dict[str | None, Limits]:
    return {None: table.limits} | {name: own.limits for name, own in table.cases.items()}


def span_warnings(table: StudyTable) -> Iterator[InputWarning]:
    """A code's L is one span, which on a continuous member is less than the length."""
    for case, limits in _limit_tables(table).items() if table.support else ():
        for name in (name for name, limit in limits.items() if isinstance(limit.max, str)):
            problem = "takes L as the member's whole length, and not as a span between its supports"
            key = f"cases.{case}." * bool(case) + f"limits.{name}.max"
            yield InputWarning(key, f"{problem}; for a share of a span, give the limit as a length")


def _in_own_unit(given: Any, unit: str) -> Quantity:
    """A bare number, one with this unit, or one with another unit of the same dimension."""
    if unit and isinstance(given, str):
        for dimension in (own for own in vars(units).values() if isinstance(own, Dimension) and own.si):
            with suppress(InputError):
                return Quantity(parse_unit(unit, dimension).number(parse_quantity(given, dimension)))
        given = given.strip().removesuffix(unit)
    return Quantity(parse_quantity(given, units.NUMBER))


def limits_of(table: StudyTable) -> tuple[Limit, ...]:
    return tuple(
        Limit(f"cases.{case}." * bool(case) + name, side == "min", _in_si(table, bound))
        for case, limits in _limit_tables(table).items()
        for name, limit in limits.items()
        for side, bound in limit.given().items()
    )


def _is_load_of_a_case(path: Path) -> bool:
    """Such a limit may have another dimension than the study's loads."""
    return path[0] == "cases" and path[-2] in RESPONSES and RESPONSES[str(path[-2])].is_load


def display_units(table: StudyTable, load: LoadTable | None, is_of_a_case: bool = False) -> dict[str, Unit]:
    """For each response, and for "length", "depth" and "thickness": the unit that the file suggests.

    `load` is the study's first that scales; or if it `is_of_a_case`, that case's, which is of another dimension.
    """
    found = [
        ({str(part) for part in (path[2:] if path[0] == "cases" else path)}, value.unit)
        for path, leaf in leaves(table)
        for value in possible(leaf)
        if isinstance(value, Quantity) and value and value.unit.label and not _is_load_of_a_case(path)
    ]

    def first(*keys: str) -> Unit | None:
        return next((unit for key in keys for path, unit in found if key in path), None)

    length, depth = (
        first("length", "corners") or Unit("m"),
        first("depth", "width", "diameter", "corners", "points") or Unit("m"),
    )
    imperial = any(size == depth.size for size in (units.INCH, units.FOOT))
    mass = first("mass") or parse_unit("lb" if imperial else "kg", units.MASS)
    dimension = dimensions(load)["critical_load"]
    reference = leaves(load) if load else ()
    sizes = [leaf for path, leaf in reference if path[0] in SIZES_OF_LOADS]
    given = [value for leaf in sizes for value in possible(leaf) if value]
    fallback = dimension.si.replace("N", "lbf").replace("m", "in") if imperial else dimension.si
    loads = [] if is_of_a_case else [name for name, response in RESPONSES.items() if response.unit == "load"]
    of_load = first(*loads) or (given[0].unit if given else parse_unit(fallback, dimension))
    per_mass = Unit(f"{of_load.label} per {mass.label}".strip(), of_load.size / mass.size)
    angle = parse_unit("deg", units.TWIST)
    by_unit = {"kg": mass, "rad": angle, "m": depth, "load": of_load, "load per mass": per_mass}
    return {
        name: (None if own.unit in ("", "load") or (is_of_a_case and own.is_load) else first(name))
        or by_unit.get(own.unit, Unit(own.unit))
        for name, own in RESPONSES.items()
    } | {
        "strain": first("strain") or Unit(),
        "length": length,
        "depth": depth,
        "thickness": first("thickness", "ply_thickness", "sheet_thickness") or depth,
    }
