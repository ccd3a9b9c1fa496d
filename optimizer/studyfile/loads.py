"""[[load]] as a model."""

from typing import Any

from ..models.errors import InputError
from ..models.loads import Axial, Distributed, EndMoments, InPlane, Load, Loads, Point, SelfWeight, Tip
from . import load_tables, units
from .load_tables import LoadTable
from .variables import Rows

DIMENSIONS = {
    "distributed": units.LINE_LOAD,
    "point": units.FORCE,
    "moment": units.MOMENT,
    "axial": units.FORCE,
    "self-weight": units.NUMBER,
    "tip": units.FORCE,
    "in-plane": units.LINE_LOAD,
}


def is_held(load: LoadTable, loads: list[LoadTable]) -> bool:
    """Self-weight is held unless there is nothing else to scale."""
    if load.held is not None:
        return load.held
    return load.type == "self-weight" and any(other.type != "self-weight" and not other.held for other in loads)


def reference_load(loads: list[LoadTable]) -> LoadTable:
    """The load that critical_load is a size of."""
    return next((load for load in loads if not is_held(load, loads)), loads[0])


def build_loads(loads: list[LoadTable], cantilever: bool, rows: Rows) -> Loads:
    return tuple(
        _load(load, f"load[{i + 1}]", cantilever, rows, held=is_held(load, loads), case=load.case)
        for i, load in enumerate(loads)
    )


def _load(load: LoadTable, key: str, cantilever: bool, rows: Rows, **common: Any) -> Load:
    match load:
        case load_tables.DistributedTable():
            return Distributed(rows(load.value), rows(load.height), **common)
        case load_tables.PointTable():
            at = (1.0 if cantilever else 0.5) if load.at is None else rows(load.at)
            return Point(rows(load.value), at, rows(load.height), **common)
        case load_tables.MomentTable(value=[start, end]):
            if load.ratio is not None:
                raise InputError(f"{key}.ratio", "cannot go with two values; keep one of them")
            return EndMoments(rows(start), rows(end), **common)
        case load_tables.MomentTable():
            ratio = 1.0 if load.ratio is None else rows(load.ratio)
            return EndMoments(rows(load.value), rows(load.value) * ratio, **common)
        case load_tables.AxialTable():
            if load.height is not None and load.eccentricity is not None:
                raise InputError(f"{key}.height", "says the same as eccentricity; keep one of them")
            given = load.eccentricity or load.height or "centroid"
            start, end = given if isinstance(given, list) else (given, given)
            return Axial(rows(load.value), (rows(start), rows(end)), **common)
        case load_tables.SelfWeightTable():
            return SelfWeight(rows(load.value), **common)
        case load_tables.TipTable():
            return Tip(tuple(map(rows, load.force)), load.corner, **common)
        case load_tables.InPlaneTable():
            nx = rows(load.nx) if load.given().keys() & {"nx", "ny", "nxy"} else 1.0
            return InPlane(nx, rows(load.ny), rows(load.nxy), **common)
