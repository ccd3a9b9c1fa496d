"""End supports and braces."""

from dataclasses import dataclass, field
from typing import Literal

from .batch import Values, require_fraction, require_positive
from .errors import InputError
from .loads import Height


@dataclass(frozen=True, kw_only=True)
class End:
    """What one end holds. `deflection` and `rotation` are in the web's plane."""

    deflection: bool = False
    rotation: bool = False
    lateral_deflection: bool = False
    lateral_rotation: bool = False
    twist: bool = False
    warping: bool = False


FREE = End()
FORK = End(deflection=True, lateral_deflection=True, twist=True)
FIXED = End(deflection=True, rotation=True, lateral_deflection=True, lateral_rotation=True, twist=True, warping=True)


@dataclass(frozen=True)
class Supports:
    """The end at x = 0 also takes the axial reaction; the other end may always slide."""

    start: End = FORK
    end: End = FORK

    def __post_init__(self) -> None:
        for prefix in ("", "lateral_"):
            deflections = sum(getattr(end, prefix + "deflection") for end in (self.start, self.end))
            rotations = sum(getattr(end, prefix + "rotation") for end in (self.start, self.end))
            if deflections < (1 if rotations else 2):
                raise InputError(
                    "member.supports",
                    f"leave the member free to move; hold {prefix}deflection at both ends, "
                    f"or {prefix}deflection and {prefix}rotation",
                )
        if not (self.start.twist or self.end.twist):
            raise InputError("member.supports", "leave the member free to spin; hold twist at one end at least")


SUPPORTS = {
    "simply-supported": Supports(FORK, FORK),
    "cantilever": Supports(FIXED, FREE),
    "fixed": Supports(FIXED, FIXED),
    "fixed-pinned": Supports(FIXED, FORK),
}


@dataclass(frozen=True, eq=False)
class Brace:
    """A brace at x/L = `at`, of `stiffness` N/m (lateral) or N·m/rad (torsional); None is rigid."""

    at: Values
    kind: Literal["lateral", "torsional"] = "lateral"
    height: Height = field(default="centroid", kw_only=True)
    stiffness: Values | None = field(default=None, kw_only=True)

    def __post_init__(self) -> None:
        require_fraction("brace.at", self.at)
        if self.stiffness is not None:
            require_positive("brace.stiffness", self.stiffness + 1e-300)
