"""Loads and restraints in an engineer's words."""

from dataclasses import asdict, dataclass, replace
from string import ascii_uppercase

import numpy as np

from ..models.batch import Values, scalar
from ..models.loads import Height, Load
from ..models.loads.base import LoadWords
from ..models.loads.keys import Quantity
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
class _Wording:
    """What a load words itself with: see `models.loads.base.Wording`."""

    member: Member
    units: FileUnits

    def amounts(self, quantity: Quantity, *values: Values, between: str = ", ") -> str:
        numbers = self._numbers(quantity, values)
        numbers = numbers[:1] if len(set(numbers)) == 1 else numbers
        return f"{between.join(numbers)} {self.units.of_quantity(quantity).label}".strip()

    def components(self, quantity: Quantity, *values: Values) -> str:
        return f"({', '.join(self._numbers(quantity, values))}) {self.units.of_quantity(quantity).label}"

    def place(self, xi: Values) -> str:
        return x_words(xi, self.member, self.units)

    def height(self, height: Height) -> str:
        return height_words(height, self.units)

    def offset(self, offset: Values) -> str:
        return f", offset {self.amounts('size', offset)} along y" if np.any(offset) else ""

    def _numbers(self, quantity: Quantity, values: tuple[Values, ...]) -> list[str]:
        return [significant(self.units.of_quantity(quantity).number(scalar(value))) for value in values]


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
    words = load.words(_Wording(member, units))
    return replace(words, place=f"{words.place}, with its mass") if load.mass else words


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
