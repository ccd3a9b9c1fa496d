"""Loads and restraints in an engineer's words."""

from dataclasses import asdict, dataclass
from string import ascii_uppercase

import numpy as np

from ..models.batch import Values, scalar
from ..models.loads import Axial, Distributed, EndMoments, Height, InPlane, Load, Moving, Point, SelfWeight, Tip
from ..models.member import Member
from ..models.supports import FIXED, FORK, FREE, Brace, End
from ..studyfile.quantities.units import Unit, significant
from .file_units import FileUnits

_HEIGHTS = {
    "top": "the top",
    "bottom": "the bottom",
    "middle": "mid-depth",
    "centroid": "the centroid",
    "shear-center": "the shear center",
}
END_NAMES = {FORK: "fork", FIXED: "fixed", FREE: "free"}


@dataclass(frozen=True)
class LoadWords:
    kind: str
    size: str
    place: str = ""

    def __str__(self) -> str:
        return ", ".join(filter(None, (self.kind, self.size, self.place)))


@dataclass(frozen=True)
class Bearing:
    """A support by its letter, at x/L = `at`."""

    letter: str
    at: float
    holds: End


def bearings(member: Member) -> list[Bearing]:
    """The ends that hold anything and the interior supports, in order along x."""
    inner = sorted(scalar(support.at) for support in member.interior_supports)
    held = [(0.0, member.supports.start), *((at, FORK) for at in inner), (1.0, member.supports.end)]
    return [
        Bearing(letter, *own) for letter, own in zip(ascii_uppercase, (h for h in held if h[1] != FREE), strict=False)
    ]


def load_words(load: Load, member: Member, units: FileUnits) -> LoadWords:
    match load:
        case Distributed():
            size = _amounts(units.line_load, *load.profile.sizes[0], between=" to ")
            is_whole = scalar(load.start) == 0 and scalar(load.end) == 1
            stretch = (
                "" if is_whole else f"from {x_words(load.start, member, units)} to {x_words(load.end, member, units)}, "
            )
            kind = "elliptic, falling to 0" if load.elliptic else "distributed"
            return LoadWords(kind, size, stretch + _bearing_words(load, units))
        case Point():
            place = f"at {x_words(load.at, member, units)}, {_bearing_words(load, units)}"
            return LoadWords("point", _amounts(units.force, load.value), place)
        case Moving(wheel=wheel):
            size, axles = _amounts(units.force, wheel.value), len(load.axles)
            spacing = f"axles at {_amounts(units.length, *load.axles)}, " if axles > 1 else ""
            return LoadWords(
                "moving", f"{axles} × {size}" if axles > 1 else size, spacing + _bearing_words(wheel, units)
            )
        case EndMoments():
            size = _amounts(units.moment, load.start, load.end, between=" to ")
            return LoadWords("end moments", size, "about z" if load.direction == "y" else "about y")
        case Axial():
            heights = " to ".join(dict.fromkeys(height_words(height, units) for height in load.eccentricity))
            return LoadWords("axial", _amounts(units.force, load.value), f"at {heights}{_offset(load.offset, units)}")
        case SelfWeight():
            return LoadWords("self-weight", f"{significant(scalar(load.value))} g")
        case Tip():
            parts = ", ".join(significant(units.force.number(scalar(part))) for part in load.force)
            corner = "" if load.corner is None else f", on corner {load.corner}"
            return LoadWords("tip", f"({parts}) {units.force.label}", f"along x, y, z{corner}")
    assert isinstance(load, InPlane)
    forces = {"nx": load.nx, "ny": load.ny, "nxy": load.nxy}
    return LoadWords(
        "in-plane", ", ".join(f"{k} {_amounts(units.line_load, v)}" for k, v in forces.items() if np.any(v))
    )


def brace_words(brace: Brace, member: Member, units: FileUnits) -> str:
    place = "continuous" if brace.place is None else f"at {x_words(brace.place, member, units)}"
    holds = "gripping the whole section" if brace.grips_section else f"at {height_words(brace.height, units)}"
    if brace.stiffness is None:
        return f"{brace.kind}, {place}, {holds}, rigid"
    unit = units.line_load if brace.kind == "lateral" else Unit(f"{units.moment.label}/rad", units.moment.size)
    if brace.place is None:
        unit = Unit(f"{unit.label} per {units.length.label}", unit.size / units.length.size)
    return f"{brace.kind}, {place}, {holds}, {unit.show(scalar(brace.stiffness))}"


def end_words(end: End) -> str:
    """Its name, or else what it holds."""
    return END_NAMES.get(end) or held_by(end)


def held_by(end: End) -> str:
    return "holds " + (", ".join(name.replace("_", " ") for name, held in asdict(end).items() if held) or "nothing")


def x_words(xi: Values, member: Member, units: FileUnits) -> str:
    return units.length.show(scalar(xi) * scalar(member.length))


def height_words(height: Height, units: FileUnits) -> str:
    if isinstance(height, str):
        return _HEIGHTS[height]
    above = scalar(height)
    return (
        f"{units.size.show(abs(above))} {'above' if above > 0 else 'below'} the centroid" if above else "the centroid"
    )


def _bearing_words(load: Distributed | Point, units: FileUnits) -> str:
    bearing = load.bearing if isinstance(load, Point) else None
    return (
        ("sideways " if load.direction == "y" else "")
        + f"at {height_words(load.height, units)}{_offset(load.offset, units)}"
        + ("" if bearing is None else f", over {units.size.show(scalar(bearing))}")
    )


def _offset(offset: Values, units: FileUnits) -> str:
    return f", offset {units.size.show(scalar(offset))} along y" if np.any(offset) else ""


def _amounts(unit: Unit, *values: Values, between: str = ", ") -> str:
    """Equal values are given once."""
    numbers = [significant(unit.number(scalar(value))) for value in values]
    return f"{between.join(numbers[:1] if len(set(numbers)) == 1 else numbers)} {unit.label}"
