"""Warnings for designs that a theory does not describe well."""

import numpy as np

from ..batch import Array, column, vector
from ..design import Design
from ..members import Beam, Member, Panel, Tube

_NOTICEABLE = 0.02
_THICK = 1 / 5
_PLAUSIBLE = dict.fromkeys(("E", "E1", "E2", "G12"), (2e7, 2e12, "0.02 to 2,000 GPa")) | {
    "density": (10, 25e3, "10 to 25,000 kg/m³"),
    "yield_strength": (1e5, 1e10, "0.1 to 10,000 MPa"),
}


def validity_warnings(design: Design) -> dict[str, Array]:
    """Each message with the designs it concerns."""
    member, found = design.member, _implausible_materials(design.member)
    for name, wall in member.walls.items():
        label = "plate" if isinstance(member, Panel) else name
        stiffness = wall.stiffness
        found[f"The {label} is over a fifth as thick as it is wide; thin-wall theory overstates its stiffness."] = (
            stiffness.thickness > _THICK * _narrowest(member, name)
        )
        found[f"The {label} is over 5,000 times as wide as it is thick; check the units of its sizes."] = (
            5000 * stiffness.thickness < _narrowest(member, name)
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
    if isinstance(member, Beam):
        slenderness = vector(member.length) / np.maximum(
            member.depths.sizes.max(axis=1), member.widths.sizes.max(axis=1)
        )
        text = "The length is under one or over 1,000 times the section's size; check the units of both."
        found[text] = (slenderness < 1) | (slenderness > 1000)
    if isinstance(member, Beam) and design.theory != "plates":
        length = column(member.length)
        stubby = np.any(length < 5 * member.depths.sizes, axis=1)
        steep = np.any(np.abs(member.depths.slopes) > length / 2, axis=1)
        found["The member is short or steeply tapered for a beam theory, which overstates its load."] = np.asarray(
            stubby | steep
        )
    return found


def _implausible_materials(member: Member) -> dict[str, Array]:
    found = {}
    for material in dict.fromkeys(layer.material for wall in member.walls.values() for layer in wall.layers()):
        for key, (low, high, usual) in _PLAUSIBLE.items():
            if getattr(material, key, None) is not None:
                value = vector(getattr(material, key))
                text = f"materials.{material.name}.{key} is implausible; usual is {usual}. Check its unit."
                found[text] = (value < low) | (value > high)
    return found


def _narrowest(member: Member, wall: str) -> Array:
    if isinstance(member, Panel):
        return np.minimum(column(member.length), column(member.width))[:, 0]
    if isinstance(member, Tube):
        sides = np.linalg.norm(np.roll(member.points, -1, axis=2) - member.points, axis=3)
        return np.asarray(sides[:, :, int(wall == "web") :: 2].min(axis=(1, 2)))
    return np.asarray((member.depths if wall == "web" else member.widths).sizes.min(axis=1))
