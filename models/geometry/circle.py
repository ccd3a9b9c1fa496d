"""The section of a round tube, as a regular polygon whose perimeter is that of the circle."""

from dataclasses import dataclass, field

import numpy as np

from ..batch import Array, Values, require_positive, vector
from ..errors import UnbuildableError
from .curves import chord_points
from .profile import PRISMATIC, Profile, Taper
from .section import Section, Strip

# With this many facets, the second moments are 0.6 % under the circle's and the torsion constant 1.1 %.
_FEWEST_FACETS = 24
# The widest facet, in √(radius × thickness). With 1.6, a tube in bending is up to 5 % too stiff in buckling.
_FACET = 1.3
# Enough for a radius of 700 thicknesses. A thinner tube has wider facets, each with more freedom to bend.
_MOST_FACETS = 128


@dataclass(frozen=True, eq=False)
class CircularSection(Section):
    """A round tube of one `wall`, with a point at the top, at the bottom and at each side.

    Parameters
    ----------
    diameter : float or array
        Of the mid-line, in m.
    slenderness : float or array
        The greatest radius over thickness along the member, which sets the count of facets.
    """

    points: Array = field(init=False)
    strips: tuple[Strip, ...] = field(init=False)
    diameter: Values
    slenderness: Values
    wall: str

    def __post_init__(self) -> None:
        wanted = (2 * np.pi * np.sqrt(vector(self.slenderness)) / _FACET).clip(_FEWEST_FACETS, _MOST_FACETS)
        per_quarter = np.ceil(wanted / 4).astype(int)
        quarter = (chord_points(per_quarter, np.pi / 2)[:, :-1] - [0, 1]) @ [1, 1j]
        # Counter-clockwise from the bottom, so that the first ply is outside.
        ring = np.concatenate([quarter * turn for turn in (1, 1j, -1, -1j)], axis=1)
        radius = vector(self.diameter) / 2 / np.sinc(1 / (4 * per_quarter))
        count = ring.shape[1]
        object.__setattr__(self, "points", np.stack([ring.real, ring.imag], axis=2) * radius[:, None, None])
        object.__setattr__(self, "strips", tuple(Strip(i, (i + 1) % count, self.wall) for i in range(count)))

    @property
    def radius(self) -> Array:
        return vector(self.diameter) / 2


def round_section(diameter: Profile, wall: str, thinnest: Values, outside: Values = 0.0) -> tuple[Section, Taper]:
    """A tube's section at x = 0, and its taper. `outside` is the thickness, m, if the diameter is the outer one."""
    require_positive("member.diameter", diameter.sizes)
    diameter = diameter.less(outside)
    if np.any(diameter.sizes <= 0):
        raise UnbuildableError("member.diameter", "is measured outside, and the wall fills it; make it larger")
    section = CircularSection(diameter.values[0], diameter.sizes.max(axis=1) / 2 / vector(thinnest), wall)
    return section, Taper(diameter.relative(), diameter.relative()) if np.any(diameter.slopes) else PRISMATIC
