"""What holds a member: supports, braces, stiffeners, and a panel's edges."""

from dataclasses import astuple, dataclass, field
from typing import Literal

import numpy as np

from .batch import Values, require_fraction, require_positive
from .errors import InputError, UnbuildableError
from .loads import Height
from .walls import Wall

MAX_SUPPORTS = 20
MAX_STIFFENERS = 60


@dataclass(frozen=True, kw_only=True)
class End:
    """What one end of a beam holds. Each is free unless it is set.

    Parameters
    ----------
    deflection, rotation : bool
        In the upright plane.
    lateral_deflection, lateral_rotation : bool
        In the level plane.
    twist, warping : bool

    Examples
    --------
    >>> from critload.models import SUPPORTS, End
    >>> End(deflection=True, lateral_deflection=True, twist=True) == SUPPORTS["simply-supported"].start
    True
    """

    deflection: bool = False
    rotation: bool = False
    lateral_deflection: bool = False
    lateral_rotation: bool = False
    twist: bool = False
    warping: bool = False

    @property
    def may_twist(self) -> bool:
        """Whether it holds the section in some direction, yet lets it turn about x."""
        return (self.deflection or self.lateral_deflection) and not self.twist


FREE = End()
FORK = End(deflection=True, lateral_deflection=True, twist=True)
FIXED = End(deflection=True, rotation=True, lateral_deflection=True, lateral_rotation=True, twist=True, warping=True)


@dataclass(frozen=True)
class Supports:
    """The boundary conditions at both ends of a beam. `SUPPORTS` has the usual ones by name.

    Parameters
    ----------
    start, end : End
        At x = 0 and x = L; forks by default. The start also takes the axial reaction, and the end may always slide.
    interior : int
        How many forks within the span the member counts on to stand.

    Raises
    ------
    InputError
        If they leave the member free to move or to spin.

    Examples
    --------
    >>> from critload.models import SUPPORTS, End, Supports
    >>> Supports(SUPPORTS["fixed"].start, End()) == SUPPORTS["cantilever"]
    True
    """

    start: End = FORK
    end: End = FORK
    interior: int = field(default=0, kw_only=True, compare=False)

    def __post_init__(self) -> None:
        for prefix in ("", "lateral_"):
            deflections = sum(getattr(end, prefix + "deflection") for end in (self.start, self.end))
            rotations = sum(getattr(end, prefix + "rotation") for end in (self.start, self.end))
            if deflections + self.interior < (1 if rotations else 2):
                raise InputError(
                    "member.supports",
                    f"leave the member free to move; hold {prefix}deflection at both ends, "
                    f"or {prefix}deflection and {prefix}rotation",
                )
        if not (self.start.twist or self.end.twist or self.interior):
            raise InputError("member.supports", "leave the member free to spin; hold twist at one end at least")


SUPPORTS = {
    "simply-supported": Supports(FORK, FORK),
    "cantilever": Supports(FIXED, FREE),
    "fixed": Supports(FIXED, FIXED),
    "fixed-pinned": Supports(FIXED, FORK),
}


@dataclass(frozen=True, eq=False)
class Support:
    """A fork within the span, at x/L = `at`. Its reaction spreads over `bearing` (m), and the member may rock on it."""

    at: Values
    bearing: Values = 0.0

    def __post_init__(self) -> None:
        if not np.all((np.asarray(self.at) > 0) & (np.asarray(self.at) < 1)):
            raise UnbuildableError("support.at", "must lie between the ends, which member.supports describes")


@dataclass(frozen=True, eq=False)
class Brace:
    """A lateral or torsional restraint within the span.

    Parameters
    ----------
    at : float or "continuous"
        x/L.
    kind : {"lateral", "torsional"}
    height : str or float
        "top", "middle", "centroid", "shear-center", "bottom", or m above the centroid. A lateral brace holds the point
        there, and a torsional one the flat there. Only a torsional brace left at "centroid" grips the whole section.
    stiffness : float, optional
        N/m if lateral, and N·m/rad if torsional; per m of span if continuous. Without it, the brace is rigid.

    Raises
    ------
    InputError
        If `at` is off the member, or `stiffness` is negative.

    Examples
    --------
    >>> from critload.models import Brace
    >>> Brace(0.5, height="top", stiffness=2e5).place
    0.5
    """

    at: Values | Literal["continuous"]
    kind: Literal["lateral", "torsional"] = "lateral"
    height: Height = field(default="centroid", kw_only=True)
    stiffness: Values | None = field(default=None, kw_only=True)

    def __post_init__(self) -> None:
        if not isinstance(self.at, str):
            require_fraction("brace.at", self.at)
        elif self.at != "continuous":
            raise InputError("brace.at", 'must be x/L, or "continuous"')
        if self.stiffness is not None:
            require_positive("brace.stiffness", self.stiffness + 1e-300)

    @property
    def place(self) -> Values | None:
        """x/L; None if it is continuous."""
        return None if isinstance(self.at, str) else self.at

    @property
    def grips_section(self) -> bool:
        return self.kind == "torsional" and isinstance(self.height, str) and self.height == "centroid"


@dataclass(frozen=True, eq=False)
class Stiffener:
    """A transverse plate at x/L = `at` that fills the section's convex hull. Its 0° fibers stand upright."""

    at: Values
    wall: Wall

    def __post_init__(self) -> None:
        require_fraction("stiffener.at", self.at)


Edge = Literal["simply-supported", "clamped", "free"]


@dataclass(frozen=True)
class Edges:
    """How a panel is held at x = 0, x = L, y = 0 and across from that. Every edge may slide in the skin's plane."""

    x0: Edge = "simply-supported"
    x1: Edge = "simply-supported"
    y0: Edge = "simply-supported"
    y1: Edge = "simply-supported"

    def __post_init__(self) -> None:
        held = [edge for edge in astuple(self) if edge != "free"]
        if len(held) < 2 and held != ["clamped"]:
            raise InputError("member.edges", "leave the panel free to move; support two edges, or clamp one")


@dataclass(frozen=True, eq=False)
class Skin:
    """A panel's skin: the strips of this `wall`, in order from the section's point 0 to its point 1.

    `width` is along the skin, and `radius` that of its curve across the member, in m.
    """

    wall: str
    width: Values
    edges: Edges
    radius: Values | None
