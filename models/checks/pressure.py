"""A batched estimate of how a panel bends under pressure, from the first term of Navier's double sine series.

The stringers are smeared over the skin, which also bends between them as a strip with clamped edges (Timoshenko and
Woinowsky-Krieger's cylindrical bending). It serves as the low-fidelity model, never as a result.
"""

from dataclasses import dataclass

import numpy as np

from ..batch import Array, column
from ..loads import Loads, actions_of


def total_pressure(loads: Loads) -> Array:
    """(n, 1), Pa."""
    return sum(map(column, actions_of(loads).pressures), np.zeros((1, 1)))


@dataclass(frozen=True, eq=False)
class Bending:
    """Per Pa: the `deflection`, m, and the curvatures `along` and `across` the panel, 1/m. Each is (n, zones)."""

    deflection: Array
    along: Array
    across: Array


def navier(rigidities: tuple[Array, Array, Array], length: Array, width: Array, half_waves: float) -> Bending:
    """`rigidities` are D11, D22 and D12 + 2 D66, N·m. With a free side there is less than one half-wave across."""
    along, across, twisting = rigidities
    a, b = (np.pi / length) ** 2, (np.pi * half_waves / width) ** 2
    bent = b * (half_waves >= 1)
    deflection = (4 / np.pi) ** (1 + (half_waves > 0)) / (along * a**2 + 2 * twisting * a * b + across * bent**2)
    return Bending(deflection, deflection * a, deflection * bent)


def clamped_strip(rigidity: Array, width: Array) -> Bending:
    """The deflection in its middle, and the curvature at its edges."""
    return Bending(width**4 / (384 * rigidity), 0 * rigidity, width**2 / (12 * rigidity))
