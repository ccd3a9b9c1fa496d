"""[member] and [[brace]] as a model."""

from typing import Any

import numpy as np

from ..models.batch import side_by_side
from ..models.errors import InputError
from ..models.members import Box, IBeam, Member, Panel, Profile, Tube, require_stations
from ..models.supports import FIXED, FORK, FREE, SUPPORTS, Brace, End, Supports
from ..models.walls import Wall
from .load_tables import BraceTable, LateralBraceTable
from .schema import EndTable, MemberTable, StudyTable, SupportsTable
from .values import possible
from .variables import Rows

_SIZES = ("depth", "width", "depth_ratio", "width_ratio", "depth_at", "width_at")


def completed_member(table: StudyTable) -> MemberTable:
    """Checks that the member's keys fit its section, and fills in the supports."""
    member, given = table.member, table.member.given()
    needed: tuple[str, ...]
    if member.section == "plate":
        needed, allowed, what = ("length", "width"), {"supports"}, "a plate"
    elif member.stations and member.section == "box":
        needed, allowed, what = ("stations",), {"length", "supports", "grading"}, "a box given by stations"
    else:
        needed, allowed = ("length", "depth", "width"), {*_SIZES, "supports", "grading", "nonlocal_mu"}
        what = "an I-section"
    for key in needed:
        if key not in given:
            raise InputError(f"member.{key}", f'is missing; add it, as in {key} = "1.5 m"')
    for key in sorted(given.keys() - {*needed, *allowed, "section"}):
        raise InputError(f"member.{key}", f"does not apply to {what}; remove it")
    for key in ("depth", "width"):
        stations = len(given[key]) if isinstance(given.get(key), list) else 0
        if stations and (member.section == "plate" or possible(given.get(f"{key}_ratio", 1)) != (1,)):
            raise InputError(f"member.{key}", f"takes a list only on a beam with no {key}_ratio; keep one of them")
        if len(given.get(f"{key}_at", range(stations))) != stations:
            raise InputError(f"member.{key}_at", f"needs one position for each entry in the list member.{key}")
    if member.section == "plate" and (table.brace or member.supports not in (None, "simply-supported")):
        raise InputError(
            "brace" if table.brace else "member.supports", "a plate is simply supported and unbraced; remove it"
        )
    tip_loaded = member.stations or any(load.type == "tip" for load in table.load)
    default = "cantilever" if tip_loaded else "simply-supported"
    return member.model_copy(update={"supports": member.supports or default, "section": member.section})


def build_member(member: MemberTable, braces: list[BraceTable], walls: dict[str, Wall], rows: Rows) -> Member:
    if member.section == "plate":
        return Panel(rows(member.length), rows(member.width), walls["walls"])
    common: dict[str, Any] = walls | {
        "supports": _supports(rows(member.supports)),
        "braces": tuple(_brace(brace, rows) for brace in braces),
    }
    if member.stations:
        corners = tuple(tuple(tuple(map(rows, corner)) for corner in station.corners) for station in member.stations)
        tube = Tube(tuple(float(station.at) for station in member.stations), corners, **common)
        if member.length is not None and np.any(np.abs(rows(member.length) / tube.length - 1) > 0.05):
            raise InputError("member.length", "differs from the length through the stations, which set it; remove it")
        return tube
    depth, width = (_profile(member, key, rows) for key in ("depth", "width"))
    kind = IBeam if member.section == "I" else Box
    return kind(rows(member.length), depth, width, nonlocal_mu=rows(member.nonlocal_mu or 0.0), **common)


def _profile(member: MemberTable, key: str, rows: Rows) -> Profile:
    sizes = getattr(member, key)
    if not isinstance(sizes, list):
        return Profile((rows(sizes), rows(sizes) * rows(getattr(member, f"{key}_ratio") or 1.0)))
    at = tuple(map(rows, getattr(member, f"{key}_at") or ()))
    if at:
        require_stations(f"member.{key}_at", side_by_side(*at))
    return Profile(tuple(map(rows, sizes)), at)


def _supports(given: str | SupportsTable) -> Supports:
    return SUPPORTS[given] if isinstance(given, str) else Supports(_end(given.start), _end(given.end))


def _end(given: str | EndTable) -> End:
    if isinstance(given, str):
        return {"fork": FORK, "fixed": FIXED, "free": FREE}[given]
    return End(**{"lateral_deflection": given.deflection, "lateral_rotation": given.rotation} | given.given())


def _brace(brace: BraceTable, rows: Rows) -> Brace:
    stiffness = rows(brace.stiffness)
    height: Any = rows(brace.height) if isinstance(brace, LateralBraceTable) else "centroid"
    return Brace(rows(brace.at), brace.type, height=height, stiffness=None if isinstance(stiffness, str) else stiffness)
