"""Puts a line of the section under each load that bends a wall between its edges.

The wall's bending moment has a cusp or a jump under such a load. One polynomial across the wall rounds it off, and
understates the stress there by a third or more; two that meet at the load converge at once.
"""

from dataclasses import fields, replace
from typing import Any

import numpy as np

from ..geometry.places import bearers
from ..geometry.section import Section, cross
from ..loads import Loads, actions_of
from ..loads.actions import LineForce
from ..member import Member, StraightMember

# A load within this share of a strip's width from its edge needs no line of its own.
_NEAR_EDGE = 0.03
# More lines than this would make the model large, and that many loads act like a pressure.
_MOST_LINES = 6
_ROUNDING = 1e-6
_STATIONS = np.array([0.0, 0.5, 1.0])


def with_load_lines(member: Member, loads: Loads) -> Member:
    """The same member, with a strip split in two wherever a load bends it. Both are of one design."""
    if not member.has_straight_axis:
        return member
    most = len(member.section.strips) + _MOST_LINES
    # The stress under a force with no bearing is not finite, and is left out.
    for load in actions_of(loads).spread(member.length).lines:
        while len(member.section.strips) < most and (place := _bent_place(member, load)):
            member = _with_section(member, _split(member.section, *place))
    return member


def _bent_place(member: Member, load: LineForce) -> tuple[int, float] | None:
    """A strip and a place s across it, where the load pushes the wall out of its plane or turns it on a bracket."""
    section, way = member.section, np.eye(2)[int(load.direction == "z")]
    for bearer in bearers(member, _STATIONS, load.height, load.offset):
        strip, s = int(bearer.strip[0]), float(bearer.s[0])
        stays = np.ptp(bearer.strip) == 0 and np.ptp(bearer.s) < _ROUNDING and bearer.share.any()
        bending = abs(cross(section.spans[0, strip], way)) + np.abs(cross(bearer.arm, way)).max()
        if stays and _NEAR_EDGE < s < 1 - _NEAR_EDGE and bending > _ROUNDING * section.size[0]:
            return strip, s
    return None


def _split(section: Section, index: int, s: float) -> Section:
    strip, new = section.strips[index], section.points.shape[1]
    point = section.points[:, strip.a] + s * section.spans[:, index]
    strips = (*section.strips[:index], replace(strip, b=new), *section.strips[index + 1 :], replace(strip, a=new))
    return replace(section, points=np.concatenate([section.points, point[:, None]], axis=1), strips=strips)


def _with_section(member: Member, section: Section) -> Member:
    same: dict[str, Any] = {own.name: getattr(member, own.name) for own in fields(StraightMember)}
    same["section"] = section
    return StraightMember(**same)
