"""Reads the objectives and constraints from [goal] and [limits], and picks the units that results are shown in."""

from collections.abc import Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass
from typing import Any

from ..models.case_loads import GoverningLoad, least_load
from ..models.errors import InputError, InputWarning, under
from ..models.response_table import RESPONSES, Response
from .builders.loads import DIMENSIONS, SIZES_OF_LOADS, reference_load
from .load_cases import LoadCase, have_own_references
from .quantities import units
from .quantities.parser import parse_quantity
from .quantities.units import Dimension, Quantity, Unit, parse_unit
from .schema.document import StudyTable, leaves
from .schema.loads import LoadTable
from .schema.settings import GoalTable, LimitTable, ResponseTable
from .schema.values import Word, possible

_SYNONYMS = {"mass": "weight", "critical_load": "buckling_load", "load_factor": "buckling_factor"}


@dataclass(frozen=True)
class Goal:
    response: str
    maximize: bool


@dataclass(frozen=True)
class Limit:
    response: str
    is_min: bool
    value: float

    @property
    def name(self) -> str:
        return f"{self.response}.{'min' if self.is_min else 'max'}"


def with_known_names(table: StudyTable) -> StudyTable:
    """The table with each response in [goal] and [limits] spelled as it is declared."""
    word = Word((*RESPONSES, *table.responses), _SYNONYMS)

    def known(name: str, key: str) -> str:
        with under(key):
            return name if name in word.words else word.single(name)

    goals = {
        aim: [known(name, f"goal.{aim}[{place}]") for place, name in enumerate(names, 1)]
        for aim, names in table.goal.given().items()
    }
    limits = {known(name, f"limits.{name[:60]}"): limit for name, limit in table.limits.items()}
    if len(limits) < len(table.limits):
        raise InputError("limits", "names a response twice; keep one")
    changes = {"goal": GoalTable.model_construct(None, **goals), "limits": limits}
    return table.model_copy(update={key: value for key, value in changes.items() if key in table.model_fields_set})


def dimensions(table: StudyTable, reference: LoadTable | None = None) -> dict[str, Dimension]:
    """Of each built-in response. A load's is that of the `reference` load; by default the file's first that scales."""
    load = DIMENSIONS[(reference or reference_load(table.load)).type] if table.load else units.NUMBER
    known = {own.si: own for own in vars(units).values() if isinstance(own, Dimension)}
    by_unit = known | {"": units.NUMBER, "m": units.THICKNESS, "load": load, "load per mass": units.per_mass(load)}
    return {name: by_unit[response.unit] for name, response in RESPONSES.items()}


def read_goals(table: StudyTable, cases: dict[str, LoadCase]) -> tuple[Goal, ...]:
    """Cases that scale different loads have no one critical load, so their load factor takes its place."""
    goals = [Goal(name, False) for name in table.goal.minimize] + [Goal(name, True) for name in table.goal.maximize]
    if len({goal.response for goal in goals}) < len(goals):
        raise InputError("goal", "names a response twice; keep one")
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
    kinds = {dimensions(table, case.reference)["critical_load"].name: name for name, case in cases.items()}
    mend = "name load_factor or reserve_factor, which are factors on each case's loads"
    for name, key in ((name, key) for name, key in keys.items() if name in RESPONSES and RESPONSES[name].is_load):
        if len(kinds) > 1:
            unlike = " and ".join(f"{kind} in case '{case}'" for kind, case in kinds.items())
            yield InputWarning(key, f"{name} is {unlike}, so the least of their bare numbers in SI is taken; {mend}")
        else:
            problem = f"{name} is the least of any load case, each as a size of its own first load that scales"
            yield InputWarning(key, f"{problem}, however large that is given; to respect the loads as given, {mend}")


def parsed_limits(table: StudyTable, own: Mapping[str, ResponseTable]) -> dict[str, LimitTable]:
    """`own` are the study's own responses, whose limits may have any sign."""
    parsed = {}
    for name in filter(table.limits.__contains__, (*RESPONSES, *own)):
        sides = {}
        for side, given in table.limits[name].given().items():
            with under(f"limits.{name}.{side}"):
                if name in own:
                    sides[side] = _in_own_unit(given, own[name].unit or "")
                    continue
                sides[side] = parse_quantity(given, dimensions(table)[name], bool(table.units))
                if sides[side] <= 0:
                    raise InputError("", "must be greater than zero")
        if not sides or sides.get("min", -float("inf")) > sides.get("max", float("inf")):
            raise InputError(f"limits.{name}", "needs a min, a max, or a min below a max")
        parsed[name] = LimitTable.model_construct(None, **sides)
    return parsed


def _in_own_unit(given: Any, unit: str) -> Quantity:
    """A bare number, one with this unit, or one with another unit of the same dimension."""
    if unit and isinstance(given, str):
        for dimension in (own for own in vars(units).values() if isinstance(own, Dimension) and own.si):
            with suppress(InputError):
                return Quantity(parse_unit(unit, dimension).number(parse_quantity(given, dimension)))
        given = given.strip().removesuffix(unit)
    return Quantity(parse_quantity(given, units.NUMBER))


def limits_of(table: StudyTable) -> tuple[Limit, ...]:
    sides = ((name, side, value) for name, limit in table.limits.items() for side, value in limit.given().items())
    return tuple(Limit(name, side == "min", value) for name, side, value in sides)


def display_units(table: StudyTable, load: LoadTable | None = None) -> dict[str, Unit]:
    """For each response, and for "length", "depth" and "thickness": the unit that the file suggests.

    `load` is the first that scales in some case, if it is of another dimension than the file's first.
    """
    found = [
        ({str(part) for part in path}, value.unit)
        for path, leaf in leaves(table)
        for value in possible(leaf)
        if isinstance(value, Quantity) and value and value.unit.label
    ]

    def first(*keys: str) -> Unit | None:
        return next((unit for key in keys for path, unit in found if key in path), None)

    length, depth = (
        first("length", "corners") or Unit("m"),
        first("depth", "width", "diameter", "corners", "points") or Unit("m"),
    )
    imperial = any(size == depth.size for size in (units.INCH, units.FOOT))
    mass = first("mass") or parse_unit("lb" if imperial else "kg", units.MASS)
    dimension = dimensions(table, load)["critical_load"]
    reference = leaves(load or reference_load(table.load)) if table.load else ()
    sizes = [leaf for path, leaf in reference if path[0] in SIZES_OF_LOADS]
    given = [value for leaf in sizes for value in possible(leaf) if value]
    fallback = dimension.si.replace("N", "lbf").replace("m", "in") if imperial else dimension.si
    loads = [] if load else [name for name, response in RESPONSES.items() if response.unit == "load"]
    of_load = first(*loads) or (given[0].unit if given else parse_unit(fallback, dimension))
    per_mass = Unit(f"{of_load.label} per {mass.label}".strip(), of_load.size / mass.size)
    by_unit = {"kg": mass, "m": depth, "load": of_load, "load per mass": per_mass}
    return {
        name: (None if own.unit in ("", "load") or (load and own.is_load) else first(name))
        or by_unit.get(own.unit, Unit(own.unit))
        for name, own in RESPONSES.items()
    } | {
        "length": length,
        "depth": depth,
        "thickness": first("thickness", "ply_thickness", "sheet_thickness") or depth,
    }
