"""Two walls that are bonded into one, as a stringer's foot is to the skin."""

from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np

from ..batch import Array, column, vector
from .base import Wall, WallStiffness
from .laminate import Laminate
from .solid import Solid
from .zoned import Zoned


@dataclass(frozen=True, eq=False)
class OffsetLaminate(Laminate):
    """A laminate whose mid-plane lies `offset` (n,), m, from its strip, on the side of its last ply."""

    offset: Array = field(kw_only=True)

    @cached_property
    def _faces(self) -> tuple[Array, Array]:
        upper = np.cumsum(self.thicknesses, axis=1)
        upper = upper - upper[:, -1:] / 2 + column(self.offset)
        return upper - self.thicknesses, upper

    @cached_property
    def stiffness(self) -> WallStiffness:
        return replace(super().stiffness, offset=self.offset)


def can_be_bonded(wall: Wall) -> bool:
    return all(isinstance(part, Solid | Laminate) for part in wall.parts)


def bonded(base: Wall, added: Wall) -> Wall:
    """`added` with its first ply on the last of `base`, whose mid-plane stays where it is. The two are cured as one."""
    if isinstance(base, Zoned):
        zones = added.zones if isinstance(added, Zoned) and _has_ends(added, base) else [added] * len(base.zones)
        return Zoned(tuple(map(bonded, base.zones, zones)), base.ends)
    if isinstance(added, Zoned):
        return Zoned(tuple(bonded(base, zone) for zone in added.zones), added.ends)
    lower, upper = _as_laminate(base), _as_laminate(added)
    return OffsetLaminate(
        lower.materials + upper.materials,
        _joined(lower.angles, upper.angles),
        _joined(lower.thicknesses, upper.thicknesses),
        cure_temperature=upper.cure_temperature if lower.cure_temperature is None else lower.cure_temperature,
        offset=upper.thicknesses.sum(axis=1) / 2,
    )


def _has_ends(wall: Zoned, other: Zoned) -> bool:
    return len(wall.ends) == len(other.ends) and all(np.all(a == b) for a, b in zip(wall.ends, other.ends, strict=True))


def _as_laminate(wall: Wall) -> Laminate:
    if isinstance(wall, Laminate):
        return wall
    assert isinstance(wall, Solid)
    return Laminate((wall.material,), np.zeros((1, 1)), vector(wall.thickness)[:, None])


def _joined(*by_ply: Array) -> Array:
    count = max(map(len, by_ply))
    return np.concatenate([np.broadcast_to(own, (count, own.shape[1])) for own in by_ply], axis=1)
