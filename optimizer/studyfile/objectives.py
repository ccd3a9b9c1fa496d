"""[goal] and [limits], and the units that results are shown in."""

from dataclasses import dataclass

from ..models.errors import InputError, under
from ..models.response_table import RESPONSES
from .builders.loads import DIMENSIONS, reference_load
from .quantities import units
from .quantities.parser import parse_quantity
from .quantities.units import Dimension, Quantity, Unit, parse_unit
from .schema.document import StudyTable, leaves
from .schema.settings import LimitTable
from .schema.values import possible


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


def dimensions(table: StudyTable) -> dict[str, Dimension]:
    load = DIMENSIONS[reference_load(table.load).type] if table.load else units.NUMBER
    by_unit = {"number": units.NUMBER, "mass": units.MASS, "length": units.THICKNESS, "load": load}
    by_unit["load per mass"] = units.per_mass(load)
    return {name: by_unit[response.unit] for name, response in RESPONSES.items()}


def read_goals(table: StudyTable) -> tuple[Goal, ...]:
    goals = [Goal(name, False) for name in table.goal.minimize] + [Goal(name, True) for name in table.goal.maximize]
    if len({goal.response for goal in goals}) < len(goals):
        raise InputError("goal", "names a response twice; keep one")
    return tuple(goals) or (Goal("critical_load", True),)


def parsed_limits(table: StudyTable) -> dict[str, LimitTable]:
    parsed = {}
    for name in filter(table.limits.__contains__, RESPONSES):
        sides = {}
        for side, given in table.limits[name].given().items():
            with under(f"limits.{name}.{side}"):
                sides[side] = parse_quantity(given, dimensions(table)[name], bool(table.units))
                if sides[side] <= 0:
                    raise InputError("", "must be greater than zero")
        if not sides or sides.get("min", 0) > sides.get("max", float("inf")):
            raise InputError(f"limits.{name}", "needs a min, a max, or a min below a max")
        parsed[name] = LimitTable.model_construct(None, **sides)
    return parsed


def limits_of(table: StudyTable) -> tuple[Limit, ...]:
    sides = ((name, side, value) for name, limit in table.limits.items() for side, value in limit.given().items())
    return tuple(Limit(name, side == "min", value) for name, side, value in sides)


def display_units(table: StudyTable) -> dict[str, Unit]:
    """For each response, and for "length", "depth" and "thickness": the unit that the file suggests."""
    found = [
        ({str(part) for part in path}, value.unit)
        for path, leaf in leaves(table)
        for value in possible(leaf)
        if isinstance(value, Quantity) and value and value.unit.label
    ]

    def first(*keys: str) -> Unit | None:
        return next((unit for key in keys for path, unit in found if key in path), None)

    length, depth = first("length", "corners") or Unit("m"), first("depth", "width", "corners", "points") or Unit("m")
    imperial = any(size == depth.size for size in (units.INCH, units.FOOT))
    mass = first("mass") or parse_unit("lb" if imperial else "kg", units.MASS)
    dimension = dimensions(table)["critical_load"]
    reference = leaves(reference_load(table.load)) if table.load else ()
    sizes = [leaf for path, leaf in reference if path[0] in ("value", "force", "nx", "ny", "nxy")]
    given = [value for leaf in sizes for value in possible(leaf) if value]
    fallback = dimension.si.replace("N", "lbf").replace("m", "in") if imperial else dimension.si
    loads = [name for name, response in RESPONSES.items() if response.unit == "load"]
    load = first(*loads) or (given[0].unit if given else parse_unit(fallback, dimension))
    per_mass = Unit(f"{load.label} per {mass.label}".strip(), load.size / mass.size)
    by_unit = {"number": Unit(), "mass": mass, "length": depth, "load": load, "load per mass": per_mass}
    return {
        name: (None if response.unit in ("number", "load") else first(name)) or by_unit[response.unit]
        for name, response in RESPONSES.items()
    } | {
        "length": length,
        "depth": depth,
        "thickness": first("thickness", "ply_thickness", "sheet_thickness") or depth,
    }
