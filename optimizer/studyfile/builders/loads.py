"""[[load]] as a model."""

from typing import Any

import numpy as np

from ...models.errors import InputError, UnbuildableError
from ...models.geometry.profile import Profile
from ...models.loads import Axial, Distributed, EndMoments, InPlane, Load, Loads, Moving, Point, SelfWeight, Tip
from ..quantities import units
from ..schema import loads as load_tables
from ..schema.loads import LoadTable
from .places import Places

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


def build_loads(loads: list[LoadTable], cantilever: bool, places: Places) -> Loads:
    return tuple(
        _load(load, f"load[{i + 1}]", cantilever, places, held=is_held(load, loads), case=load.case)
        for i, load in enumerate(loads)
    )


def _load(load: LoadTable, key: str, cantilever: bool, places: Places, **common: Any) -> Load:
    rows = places.rows
    match load:
        case load_tables.DistributedTable():
            return _distributed(load, key, places, **common)
        case load_tables.PointTable():
            return _point(load, key, 1.0 if cantilever else 0.5, places, **common)
        case load_tables.MomentTable(value=[start, end]):
            if load.ratio is not None:
                raise InputError(f"{key}.ratio", "cannot go with two values; keep one of them")
            return EndMoments(rows(start), rows(end), direction=rows(load.direction), **common)
        case load_tables.MomentTable():
            ratio = 1.0 if load.ratio is None else rows(load.ratio)
            return EndMoments(rows(load.value), rows(load.value) * ratio, direction=rows(load.direction), **common)
        case load_tables.AxialTable():
            if load.height is not None and load.eccentricity is not None:
                raise InputError(f"{key}.height", "says the same as eccentricity; keep one of them")
            given = load.eccentricity or load.height or "centroid"
            start, end = given if isinstance(given, list) else (given, given)
            return Axial(rows(load.value), (rows(start), rows(end)), offset=rows(load.offset), **common)
        case load_tables.SelfWeightTable():
            return SelfWeight(rows(load.value), **common)
        case load_tables.TipTable():
            return Tip(tuple(map(rows, load.force)), load.corner, **common)
        case load_tables.InPlaneTable():
            nx = rows(load.nx) if load.given().keys() & {"nx", "ny", "nxy"} else 1.0
            return InPlane(nx, rows(load.ny), rows(load.nxy), **common)


def _distributed(load: load_tables.DistributedTable, key: str, places: Places, **common: Any) -> Load:
    rows, elliptic = places.rows, places.rows(load.shape) == "elliptic"
    if elliptic and isinstance(load.value, list):
        raise InputError(f"{key}.value", "takes one value for an elliptic load, that at its start")
    start, end = places(load.start, f"{key}.from"), places(load.to, f"{key}.to")
    if np.any(start >= end):
        raise UnbuildableError(f"{key}.to", "must lie past `from`; swap them")
    value = Profile(tuple(map(rows, load.value))) if isinstance(load.value, list) else rows(load.value)
    where = {"offset": rows(load.offset), "direction": rows(load.direction), "start": start, "end": end}
    return Distributed(value, rows(load.height), elliptic=elliptic, **where, **common)


def _point(load: load_tables.PointTable, key: str, default: float, places: Places, **common: Any) -> Load:
    rows, moves = places.rows, load.at == "moving"
    if load.axles and not moves:
        raise InputError(f"{key}.axles", 'are for a load that moves; set at = "moving", or remove them')
    at = default if load.at is None or moves else places(load.at, f"{key}.at")
    how = {"offset": rows(load.offset), "direction": rows(load.direction), "bearing": rows(load.bearing or None)}
    point = Point(rows(load.value), at, rows(load.height), **how, **common)
    return Moving(point, tuple(map(rows, load.axles or [0.0])), **common) if moves else point
