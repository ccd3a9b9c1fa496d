"""A wall whose material changes along the member."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ..batch import Array, Values, column, require_positive
from ..errors import InputError
from ..materials import Isotropic
from .base import Layer, Wall, WallStiffness
from .solid import Solid


@dataclass(frozen=True, eq=False)
class Graded(Wall):
    """A wall whose modulus and density follow start + (end - start) (x/L)^index along the member.

    Parameters
    ----------
    start, end : Isotropic
        The materials at x = 0 and x = L.
    index : float
        The power of the grading. With 0, the wall is all `end`.
    thickness : float
        m.

    Raises
    ------
    InputError
        If the thickness is not positive, or the index is negative.

    Examples
    --------
    >>> import numpy as np
    >>> from critload.models import Graded, built_in
    >>> Graded(built_in("alumina"), built_in("aluminium"), 2, 0.003).blend(np.array([[0.5]]))  # the share of `end`
    array([[0.25]])
    """

    start: Isotropic
    end: Isotropic
    index: Values
    thickness: Values

    def __post_init__(self) -> None:
        require_positive("thickness", self.thickness)
        if not np.all(np.asarray(self.index) >= 0):
            raise InputError("member.grading.index", "must be zero or more")

    @cached_property
    def stiffness(self) -> WallStiffness:
        return Solid(self.start, self.thickness).stiffness

    @cached_property
    def far_end(self) -> Wall:
        return Solid(self.end, self.thickness)

    def blend(self, xi: Array) -> Array:
        share: Array = np.clip(xi, 0, 1) ** column(self.index)
        return share

    @cached_property
    def parts(self) -> tuple[Wall, ...]:
        return Solid(self.start, self.thickness), self.far_end

    def shares(self, xi: Array) -> list[Array]:
        return [1 - self.blend(xi), self.blend(xi)]

    def integrals(self, quantity: Callable[[WallStiffness], Array], pieces: Array) -> Array:
        power, sizes = column(self.index), np.diff(pieces)
        share, lever = (np.diff(pieces ** (power + k)) / (power + k) for k in (1, 2))
        lever = (lever - share * (pieces[:, 1:] - sizes / 2)) / np.maximum(sizes, 1e-12)
        start, end = (quantity(part.stiffness)[:, None] for part in self.parts)
        return np.array(np.broadcast_arrays(start * sizes + (end - start) * share, (end - start) * lever))

    def layers(self) -> list[Layer]:
        return [*Solid(self.start, self.thickness).layers(), *self.far_end.layers()]
