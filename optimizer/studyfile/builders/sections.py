"""Checks that the keys of [member] fit its section, and lists the walls which that section has."""

from typing import Any

from ...models.errors import InputError
from ...models.geometry.shapes import FALLBACKS, SHAPES
from ...models.geometry.stiffened import FOOT, STRINGERS
from ..parsing.spelling import squeezed
from ..schema.document import StudyTable
from ..schema.member import PANELS, TUBE, MemberTable
from ..schema.values import Choices, Range, possible
from .wall_inheritance import described_walls

_EXAMPLES = {
    "points": 'points = { a = [0, 0], b = [0, "80 mm"], c = ["40 mm", "80 mm"] }',
    "strips": 'strips = [{ through = ["a", "b", "c"], wall = "sheet" }]',
    "stringers": 'stringers = { type = "blade", count = 4, depth = "25 mm" }',
    "length": 'length = "1.5 m"',
}
_SIDEWAYS = ("offset", "direction", "force")  # keys that may take a load or a brace out of the plane y = 0
_UNEQUAL = ("top_width", "bottom_width")
_BY_STATIONS = ("section", "stations", "length", "supports", "grading")


def completed_member(table: StudyTable) -> MemberTable:
    """Checks that the member's keys fit its section, and fills in the supports."""
    member, given = table.member, table.member.given()
    if table.bay:
        return member
    what = "a box given by stations" if member.stations and member.section == "box" else f"section '{member.section}'"
    for key in given:
        sections = MemberTable.declared(key, "sections") or [member.section]
        if member.section not in sections or ("stations" in what and key not in _BY_STATIONS):
            raise InputError(f"member.{key}", f"does not apply to {what}; remove it")
    for key in _needed(member):
        if key not in given:
            raise InputError(
                f"member.{key}", f"""is missing; add it, as in {_EXAMPLES.get(key, key + ' = "150 mm"')}"""
            )
    _check_sizes(member, given)
    _check_restraints(table)
    tip_loaded = member.stations or any(load.study_type.needs_free_end for load in table.load)
    default = "cantilever" if tip_loaded else "simply-supported"
    return member.model_copy(update={"supports": member.supports or default, "section": member.section})


def _needed(member: MemberTable) -> list[str]:
    if member.stations:
        return []
    if member.section in SHAPES:
        sizes = [key for key in SHAPES[member.section].sizes if key != "lip" and getattr(member, key) is None]
        return ["length", *("width" if key in _UNEQUAL else key for key in sizes)]
    needs = {
        TUBE: ["diameter"],
        "custom": ["points", "strips"],
        "plate": ["width"],
        "stiffened-panel": ["width", "stringers"],
    }
    return ["length", *needs[member.section]]


def _check_sizes(member: MemberTable, given: dict[str, Any]) -> None:
    for key in ("depth", "width", "diameter"):
        stations = len(given[key]) if isinstance(given.get(key), list) else 0
        if stations and (member.section in PANELS or possible(given.get(f"{key}_ratio", 1)) != (1,)):
            raise InputError(f"member.{key}", f"takes a list only on a beam with no {key}_ratio; keep one of them")
        if len(given.get(f"{key}_at", range(stations))) != stations:
            raise InputError(f"member.{key}_at", f"needs one position for each entry in the list member.{key}")
    if given.keys() >= {*_UNEQUAL} and isinstance(member.width, Range | Choices):
        raise InputError("member.width", "is free, but top_width and bottom_width leave it nothing to set; remove it")
    if member.stringers and member.stringers.width is None and "flange" in _stringer_walls(member):
        raise InputError("member.stringers.width", 'is missing; add it, as in width = "20 mm"')


def _check_restraints(table: StudyTable) -> None:
    member = table.member
    if member.section in PANELS and member.supports not in (None, "simply-supported"):
        raise InputError("member.supports", "is for beams; say how a panel is held with member.edges")
    for key in ("brace", "support", "stiffener"):
        if member.section in PANELS and getattr(table, key):
            raise InputError(key, "is for beams; a panel is held at its edges and stiffened by stringers. Remove it")
        if member.stations and getattr(table, key) and key != "brace":
            raise InputError(key, "needs a straight member; give the box by depth and width, not by stations")


def wall_names(table: StudyTable) -> list[str]:
    member = table.member
    if member.section in PANELS:
        return ["skin", *_stringer_walls(member)] if member.stringers else ["walls"]
    if member.section == TUBE:
        return ["walls"]
    if member.strips:
        return list(dict.fromkeys(strip.wall for strip in member.strips))
    if has_equal_flanges(table):
        return ["flange", "web"]
    return [wall for wall in SHAPES[member.section].walls if wall != "lip" or any(possible(member.lip))]


def idle_walls(member: MemberTable) -> list[str]:
    """Those that may be described though the section lacks them, so that a file can try each type of stringer."""
    if not member.stringers:
        return []
    optional = ["flange", *[FOOT] * (member.stringers.foot is not None)]
    return [wall for wall in optional if wall not in _stringer_walls(member)]


def has_equal_flanges(table: StudyTable) -> bool:
    """An I whose flanges nothing tells apart, or a box. Both are doubly symmetric."""
    member = table.member
    told_apart = member.given().keys() & _UNEQUAL or described_walls(table).keys() & map(squeezed, FALLBACKS)
    return member.section == "box" or (member.section == "I" and not told_apart)


def has_mirror_plane(table: StudyTable) -> bool:
    """Whether it is one level wall and then one upright wall, whose plane y = 0 also holds the forces and braces."""
    is_sideways = table.case_table or any(part.given().keys() & _SIDEWAYS for part in (*table.load, *table.brace))
    return table.member.section == "I" and has_equal_flanges(table) and not is_sideways


def _stringer_walls(member: MemberTable) -> list[str]:
    types = possible(member.stringers.type) if member.stringers else ()
    has_foot = bool(member.stringers and any(possible(member.stringers.foot)))
    return ["web", *["flange"] * any(STRINGERS[name].flange for name in types), *[FOOT] * has_foot]
