"""Describes one design of a study in plain values, as results give it. All is in SI, and every place is x/L."""

import math
from typing import Any

from ...models.batch import scalar, vector
from ...models.bays import BayResponses
from ...models.materials import Isotropic
from ...models.member import Member
from ...models.response_table import BUCKLING, RESPONSES
from ...models.responses import Responses
from ...models.walls import Laminate
from ..builders.places import is_length, is_place
from ..builders.walls import Plan, WallPlan, ZonedPlan
from ..design_space.variables import Rows
from ..schema.bays import OF_A_BAY
from ..study import Study
from .writer import chosen, mapped, notation


def resolved(study: Study, node: Any, rows: Rows) -> Any:
    """Part of the file."""

    def leaf(path: tuple[str | int, ...], value: Any) -> Any:
        value = scalar(study.places(rows)(value, "")) if is_place(path) and is_length(value) else chosen(value, rows)
        if path[-1:] == ("count",):
            return round(value)
        return float(value) if isinstance(value, float) else value

    return mapped(node, leaf)


def described_member(study: Study, rows: Rows, length: float) -> dict[str, Any]:
    member: dict[str, Any] = resolved(study, study.table.member, rows) | {"length": length}
    for key in ("depth", "width") if "depth" in member else ("diameter",) * ("diameter" in member):
        sizes = member.get(key)
        member[f"{key}_ratio"] = sizes[-1] / sizes[0] if isinstance(sizes, list) else member.get(f"{key}_ratio", 1.0)
    return member


def described_walls(study: Study, rows: Rows, member: Member, row: int) -> dict[str, dict[str, Any]]:
    """`member` is a batch that has this design at `row`."""
    return {name: _wall(study, study.walls[name], wall, rows, row) for name, wall in member.given_walls.items()}


def described_bays(study: Study, rows: Rows, responses: Responses, row: int) -> dict[str, dict[str, Any]]:
    """Each one's sizes and loads, its own responses, and its wall."""
    if not isinstance(responses, BayResponses):
        return {}
    bays = described_walls(study, rows, responses.design.member, row)
    for table, bay in zip(study.table.bay, bays.values(), strict=True):
        bay |= resolved(study, {key: getattr(table, key) for key in OF_A_BAY if key != "name"}, rows)
    for name in filter(lambda name: RESPONSES[name].pieces != (BUCKLING,) or name == "load_factor", RESPONSES):
        for bay, value in zip(bays.values(), responses.by_bay(RESPONSES[name].of)[:, row].tolist(), strict=True):
            bay |= {name: value} if math.isfinite(value) else {name: None} if name == "load_factor" else {}
    return bays


def described_stiffeners(study: Study, rows: Rows) -> list[dict[str, Any]]:
    """One entry for each plate."""
    if not study.stiffeners:
        return []
    walls = [study.build_wall(plan, rows) for plan in study.stiffeners]
    built = study.restraints(rows, walls).stiffeners
    return [
        {"at": scalar(plate.at)} | _wall(study, study.stiffeners[walls.index(plate.wall)], plate.wall, rows, 0)
        for plate in built
    ]


def broken_rules(study: Study, rows: Rows) -> list[str]:
    return [f"The lay-up breaks {rule}." for rule, wrong in study.broken_rules(rows) if wrong[0]]


def _wall(study: Study, plan: Plan, wall: Any, rows: Rows, row: int) -> dict[str, Any]:
    if not isinstance(plan, ZonedPlan):
        return _uniform(study, plan, wall, rows, row)
    ends = [*(_at(end, row) for end in wall.ends), 1.0]
    parts = zip(ends, plan.parts, wall.zones, strict=True)
    zones = [{"to": end} | _uniform(study, part, zone, rows, row) for end, part, zone in parts]
    # Its own thickness and plies are those at x = 0.
    first = {key: zones[0][key] for key in ("thickness", "plies", "ply_count", "metal_fraction")}
    return {"kind": "zoned", **first, "zones": zones}


def _uniform(study: Study, plan: WallPlan, wall: Any, rows: Rows, row: int) -> dict[str, Any]:
    thickness = _at(wall.stiffness.thickness, row)
    if not isinstance(wall, Laminate):
        keys: dict[str, Any] = resolved(study, plan.keys, rows)
        plies = [{"material": keys["material"], "angle": 0.0, "thickness": thickness}] if "material" in keys else []
        is_metal = all(isinstance(layer.material, Isotropic) for layer in wall.layers())
        return {"kind": plan.kind, **keys, "plies": plies, "ply_count": len(plies), "metal_fraction": float(is_metal)}
    fiber, cure = study.fiber(plan, rows), plan.layup(rows).keys.get("cure_temperature")
    plies = [{"material": ply.material, "angle": ply.angle, "thickness": t} for ply, t in wall.plies(row)]
    return {
        "kind": plan.kind,
        "layup": notation(wall, fiber, row),
        "fiber": fiber,
        "thickness": thickness,
        "metal_fraction": round(_at(wall.metal_fraction, row), 14),
        "plies": plies,
        "ply_count": len(plies),
    } | ({} if cure is None else {"cure_temperature": float(chosen(cure, rows))})


def _at(values: Any, row: int) -> float:
    values = vector(values)
    return float(values[row % len(values)])
