"""Warnings for designs that a theory does not describe well."""

import numpy as np

from ..batch import Array, column, vector
from ..beam.restraints import distortion
from ..design import Design
from ..geometry.rigidities import Rigidities
from ..loads import actions_of
from ..member import Member
from ..theories import is_plain_plate
from ..walls import Wall
from .fit import fit_warnings
from .flats import flats, is_free

DISTORTS = (
    "The walls are thin for the section's torsional stiffness, so it may distort as it twists and buckle well below "
    "this load. Use `plates`."
)
FLATTENS = (
    "Loads across a thin tube flatten it, which this theory does not see; it may fail well below these loads. "
    "Use `plates`."
)
# Ring bending under a line load adds a tenth to the beam's stress once R √(R/t) is this share of the span.
_FLATTENING = 0.05
_NOTICEABLE = 0.02
_THICK = 1 / 5
_THIN = 1 / 5000
# Lengths over the section's size that suggest a slip in the units.
_USUAL_SLENDERNESS = (1, 1000)
# Beam theory needs a member this many times as long as it is deep, whose depth changes by less than this per length.
_STUBBY, _STEEP = 5, 0.5
_PLAUSIBLE = dict.fromkeys(("E", "E1", "E2", "G12"), (2e7, 2e12, "0.02 to 2,000 GPa")) | {
    "density": (10, 25e3, "10 to 25,000 kg/m³"),
    "yield_strength": (1e5, 1e10, "0.1 to 10,000 MPa"),
}


def validity_warnings(design: Design) -> dict[str, Array]:
    """Each message with the designs it concerns."""
    member, found = design.member, _implausible_materials(design.member) | fit_warnings(design)
    for name, width in _wall_widths(member).items():
        for part in member.walls[name].parts:
            label = "plate" if member.is_bare_plate else "wall" if name == "walls" else name
            own = _proportion_warnings(part, label, width) | _coupling_warnings(design, part, label)
            found |= {text: found.get(text, False) | rows for text, rows in own.items()}
    if member.has_straight_axis:
        found |= _slenderness_warnings(design)
        found |= {DISTORTS: _may_distort(design), FLATTENS: _may_flatten(design)} if design.theory != "plates" else {}
    return found


def _proportion_warnings(wall: Wall, label: str, width: Array) -> dict[str, Array]:
    share = wall.stiffness.thickness / width
    return {
        f"The {label} is over a fifth as thick as it is wide; thin-wall theory overstates its stiffness.": share
        > _THICK,
        f"The {label} is over 5,000 times as wide as it is thick; check the units of its sizes.": share < _THIN,
    }


def _coupling_warnings(design: Design, wall: Wall, label: str) -> dict[str, Array]:
    stiffness = wall.stiffness
    unsymmetric = stiffness.unsymmetry > _NOTICEABLE
    if design.theory == "plates":
        text = "The plate is unsymmetric; its reduced bending stiffness D - B A⁻¹ B is used."
        return {text: unsymmetric} if is_plain_plate(design.member) else {}
    effect = (
        "`beam` leaves the coupling itself out"
        if design.theory == "beam"
        else "`published` ignores that and may overstate the load"
    )
    unbalanced = np.maximum(stiffness.coupling(0, 2), stiffness.coupling(1, 2)) > _NOTICEABLE
    found = {
        f"The {label} is unsymmetric (B is not zero); {effect}. Use `plates`.": unsymmetric,
        f"The {label} is unbalanced (A16 is not zero); {effect}. Use `plates`.": unbalanced,
    }
    if design.theory == "published":
        twisting = np.maximum(stiffness.coupling(3, 5), stiffness.coupling(4, 5)) > 5 * _NOTICEABLE
        found[f"The {label} couples bending and twist (D16, D26); {effect}. Use `plates`."] = twisting
    return found


def _slenderness_warnings(design: Design) -> dict[str, Array]:
    member = design.member
    length, stations = column(member.length), member.stations
    extents = np.ptp(member.outline(stations), axis=2)
    slenderness, (least, most) = length[:, 0] / extents.max(axis=(1, 2)), _USUAL_SLENDERNESS
    text = "The length is under one or over 1,000 times the section's size; check the units of both."
    found = {text: (slenderness < least) | (slenderness > most)}
    if design.theory != "plates":
        depths = extents[..., 1]
        stubby = np.any(length < _STUBBY * depths, axis=1)
        steep = np.any(np.abs(np.diff(depths)) > _STEEP * length * np.diff(stations), axis=1)
        found["The member is short or steeply tapered for a beam theory, which overstates its load."] = stubby | steep
    return found


def _may_distort(design: Design) -> Array:
    """Whether a bent, open section's walls give way more easily than it twists, between two restraints."""
    member = design.member
    section = Rigidities(member, member.stations, member.stations)
    if section.network.in_cell.all() or actions_of(design.loads).is_axial:
        return np.zeros(1, dtype=bool)
    spans = 1 + len(member.interior_supports) + sum(brace.place is not None for brace in member.braces)
    top = section.unit.points[..., 1].max(axis=1, keepdims=True) * section.scales[1]
    twisting = section.torsional * (np.pi * spans / column(member.length)) ** 2
    return np.asarray((twisting * distortion(section, top, is_continuous=True)).max(axis=1) > 1)


def _may_flatten(design: Design) -> Array:
    member, actions = design.member, actions_of(design.loads)
    if member.section.radius is None or not (actions.points or actions.lines):
        return np.zeros(1, dtype=bool)
    radius, (wall,) = member.extents(member.stations).max(axis=(1, 2)) / 2, member.walls.values()
    span = vector(member.length) / (1 + len(member.interior_supports))
    return np.asarray(radius * np.sqrt(radius / wall.thinnest) > _FLATTENING * span)


def _implausible_materials(member: Member) -> dict[str, Array]:
    found = {}
    for material in dict.fromkeys(layer.material for wall in member.all_walls for layer in wall.layers()):
        for key, (low, high, usual) in _PLAUSIBLE.items():
            if getattr(material, key, None) is not None:
                value = vector(getattr(material, key))
                text = f"materials.{material.name}.{key} is implausible; usual is {usual}. Check its unit."
                found[text] = (value < low) | (value > high)
    return found


def _wall_widths(member: Member) -> dict[str, Array]:
    """By wall, its widest flat where the member is narrowest, (n,), m.

    Two outstands of a wall at one fold count as one flat. So does a lip with the flat that holds it, since a thick
    lip adds little stiffness in the first place.
    """
    section, lines = member.section, member.lines(member.stations)
    plates = flats(member).plates
    chords = [
        np.linalg.norm(lines[:, :, run.points[-1]] - lines[:, :, run.points[0]], axis=2).min(axis=1) for run in plates
    ]
    widths = dict.fromkeys(section.wall_names, np.zeros(1))
    for run, chord in zip(plates, chords, strict=True):
        names, fold = {section.strips[k].wall for k in run.strips}, run.points[-1]
        if is_free(section, run.points[0]):
            beside = [
                (other, size)
                for other, size in zip(plates, chords, strict=True)
                if other is not run and fold in other.points
            ]
            twins = [size for other, size in beside if is_free(section, other.points[0])]
            is_lip = len(beside) == 1 and not twins
            chord = chord + (beside[0][1] if is_lip else sum(twins))
        widths |= {name: np.maximum(widths[name], chord) for name in names}
    if member.skin:
        widths[member.skin.wall] = np.minimum(vector(member.skin.width), vector(member.length))
    return widths
