"""Sizes that vary along the member."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ..batch import Array, Values, side_by_side, vector
from ..errors import InputError


@dataclass(frozen=True, eq=False)
class Profile:
    """A size or a load that varies along the member, linearly between stations.

    Parameters
    ----------
    values : tuple of float
        One for each station, in the unit of what it stands for.
    at : tuple of float, optional
        The stations, x/L, rising from 0 to 1. By default they are equally spaced.

    Raises
    ------
    InputError
        If there are fewer than two values, or the stations do not match them or do not rise from 0 to 1.

    Examples
    --------
    >>> import numpy as np
    >>> from critload.models import Profile
    >>> Profile((0.2, 0.6, 0.2))(np.array([[0.25, 0.5]]))
    array([[0.4, 0.6]])
    """

    values: tuple[Values, ...]
    at: tuple[Values, ...] = ()

    def __post_init__(self) -> None:
        if len(self.values) < 2 or len(self.at) not in (0, len(self.values)):
            raise InputError("member", "a profile needs two stations or more, and one position for each")
        if self.at:
            require_stations("member", self.positions)

    @classmethod
    def of(cls, size: "Values | Profile") -> "Profile":
        return size if isinstance(size, Profile) else cls((size, size))

    @cached_property
    def positions(self) -> Array:
        return side_by_side(*self.at) if self.at else np.arange(len(self.values))[None] / (len(self.values) - 1)

    @cached_property
    def sizes(self) -> Array:
        return side_by_side(*self.values)

    @cached_property
    def slopes(self) -> Array:
        """Per unit x/L, (n, segments)."""
        slopes: Array = np.diff(self.sizes) / np.diff(self.positions)
        return slopes

    def __call__(self, xi: Array) -> Array:
        size: Array = self.sizes[:, :1] + self.slopes[:, :1] * xi
        for i in range(1, len(self.values) - 1):
            size = size + np.diff(self.slopes)[:, [i - 1]] * np.maximum(xi - self.positions[:, [i]], 0)
        return size

    def slope(self, xi: Array) -> Array:
        slope = self.slopes[:, :1]
        for i in range(1, len(self.values) - 1):
            slope = np.where(xi > self.positions[:, [i]], self.slopes[:, [i]], slope)
        return slope

    def less(self, amount: Values) -> "Profile":
        return Profile(tuple(value - amount for value in self.values), self.at)

    def relative(self) -> "Profile":
        """As a share of its size at x = 0."""
        return Profile(tuple(vector(value) / vector(self.values[0]) for value in self.values), self.at)


@dataclass(frozen=True, eq=False)
class Taper:
    """What y and z of the section at x = 0 are multiplied by along the member."""

    wide: Profile
    deep: Profile

    @cached_property
    def stations(self) -> Array:
        """Where either may kink, and both ends: (n, stations), ascending."""
        return ascending(*self.wide.positions.T, *self.deep.positions.T)


def ascending(*places: Values) -> Array:
    """(n, places), without those that repeat the one before in every design."""
    ordered = np.sort(side_by_side(*places), axis=1)
    return ordered[:, np.r_[True, np.any(np.diff(ordered) > 0, axis=0)]]


def require_stations(key: str, positions: Array) -> None:
    if np.any(positions[:, 0] != 0) or np.any(positions[:, -1] != 1) or np.any(np.diff(positions) <= 0):
        raise InputError(key, "positions must rise from 0 to 1")


PRISMATIC = Taper(Profile.of(1.0), Profile.of(1.0))
