"""Warnings for designs that a theory does not describe well."""

import numpy as np

from ..batch import Array, column
from ..design import Design
from ..members import Beam, Member, Panel, Tube

_NOTICEABLE = 0.02
_THICK = 1 / 5


def validity_warnings(design: Design) -> dict[str, Array]:
    """Each message with the designs it concerns."""
    member, found = design.member, {}
    for name, wall in member.walls.items():
        label = "plate" if isinstance(member, Panel) else name
        stiffness = wall.stiffness
        found[f"The {label} is over a fifth as thick as it is wide; thin-wall theory overstates its stiffness."] = (
            stiffness.thickness > _THICK * _narrowest(member, name)
        )
        unsymmetric = stiffness.unsymmetry > _NOTICEABLE
        if design.theory == "plates":
            if isinstance(member, Panel):
                found["The plate is unsymmetric; its reduced bending stiffness D - B A⁻¹ B is used."] = unsymmetric
            continue
        unbalanced = np.maximum(stiffness.coupling(0, 2), stiffness.coupling(1, 2)) > _NOTICEABLE
        twisting = np.maximum(stiffness.coupling(3, 5), stiffness.coupling(4, 5)) > 5 * _NOTICEABLE
        effect = (
            "`beam` softens the wall for it but leaves the coupling itself out"
            if design.theory == "beam"
            else "`published` ignores that and may overstate the load"
        )
        found[f"The {label} is unsymmetric (B is not zero); {effect}. Use `plates`."] = unsymmetric
        found[f"The {label} is unbalanced (A16 is not zero); {effect}. Use `plates`."] = unbalanced
        if design.theory == "published":
            found[f"The {label} couples bending and twist (D16, D26); {effect}. Use `plates`."] = twisting
    if isinstance(member, Beam) and design.theory != "plates":
        length = column(member.length)
        stubby = (length < 5 * member.depths.sizes).any(axis=1) | (np.abs(member.depths.slopes) > length / 2).any(axis=1)
        found["The member is short or steeply tapered for a beam theory, which overstates its load."] = stubby
    return found


def _narrowest(member: Member, wall: str) -> Array:
    if isinstance(member, Panel):
        return np.minimum(column(member.length), column(member.width))[:, 0]
    if isinstance(member, Tube):
        sides = np.linalg.norm(np.roll(member.points, -1, axis=2) - member.points, axis=3)
        return np.asarray(sides[:, :, int(wall == "web") :: 2].min(axis=(1, 2)))
    return np.asarray((member.depths if wall == "web" else member.widths).sizes.min(axis=1))
