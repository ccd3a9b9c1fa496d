"""The walls' inelastic behaviour, as a correction to their elastic forces, moments and stiffness.

Strains and resultants are (6, points), over the flat grid of quadrature points.
"""

from dataclasses import dataclass, replace

import numpy as np

from ..batch import Array
from ..design import Settings
from ..materials import Isotropic
from ..strength.stresses import Region, Stresses
from .cracking import Cracking, fiber_layers
from .residual_stress import peak_stress, residual_shares
from .thickness import metal_samples
from .yielding import PlasticState, Yielding

MOST_STRAIN = 0.05
"""The path ends at this plastic strain in a metal, or this strain in a cracked ply (EN 1993-1-5, C.8)."""
# Plastic strain has no finite peak at a clamp, so it is measured over a gauge length of this many wall thicknesses.
_GAUGE = 4
# A metal counts as yielded from this plastic strain on. A rounded curve has less at any stress.
_YIELDED = 2e-4


@dataclass(frozen=True, eq=False)
class History:
    """What the path so far has left in each metal, and in each wall's plies."""

    metals: tuple[PlasticState, ...]
    cracks: tuple[Array, ...]


@dataclass(frozen=True)
class Rupture:
    """`usage` is 1 where the material gives way. `what` says how, and `xi` where."""

    usage: float
    what: str
    xi: float


class InelasticWalls:
    """`residual` (points,) is the force along x, N/m, that the walls have under no load."""

    def __init__(self, stresses: Stresses, settings: Settings) -> None:
        self._grid = grid = stresses.grid
        kind, section = settings.imperfections.residual_stress, grid.model.shell.section
        pattern = np.tile(residual_shares(grid.model.section, kind), grid.shape[0])
        self._metals: list[tuple[Region, Yielding]] = []
        self._plies: list[tuple[Region, Cracking]] = []
        self.residual = np.zeros(len(pattern))
        for region in stresses.regions:
            points = np.add.outer(region.stations * grid.shape[1], region.places).ravel()
            shares = region.shares.repeat(len(region.places))
            for samples in metal_samples(region.wall):
                assert isinstance(samples.layer.material, Isotropic)
                residual = pattern[points] * peak_stress(section, samples.layer.material, kind)
                metal = Yielding(region.wall, samples, points, shares, residual, settings)
                self._metals.append((region, metal))
                self.residual[points] += metal.residual_force
            if layers := fiber_layers(region.wall):
                self._plies.append((region, Cracking(region.wall, layers, points, settings)))

    @property
    def yields_sharply(self) -> bool:
        """Whether the walls are elastic right up to their first failure."""
        return not self.residual.any() and all(own.material.ramberg_osgood is None for _, own in self._metals)

    def virgin(self) -> History:
        return History(tuple(own.virgin() for _, own in self._metals), tuple(own.virgin() for _, own in self._plies))

    def correction(self, strains: Array, before: History, tangent: Array | None = None) -> tuple[Array, History]:
        """The resultants less the elastic ones. Their derivative is added to `tangent`, (6, 6, points)."""
        resultants = np.zeros_like(strains)
        pairs = zip(self._metals, before.metals, strict=True)
        metals = tuple(own.add(strains, state, resultants, tangent) for (_, own), state in pairs)
        for (_, plies), cracked in zip(self._plies, before.cracks, strict=True):
            plies.add(strains, cracked, resultants, tangent)
        return resultants, replace(before, metals=metals)

    def further_cracks(self, strains: Array, before: History) -> tuple[Array, ...] | None:
        """None if these strains crack no more plies."""
        cracks = tuple(own.cracked(strains, old) for (_, own), old in zip(self._plies, before.cracks, strict=True))
        return cracks if any(np.any(new != old) for new, old in zip(cracks, before.cracks, strict=True)) else None

    def nearest_rupture(self, checked: Array, history: History) -> Rupture:
        """`checked` (6, xi, s) are the strains by which `strength` judges the plies."""
        xi, found = self._grid.model.splines.xi, []
        for (region, metal), state in zip(self._metals, history.metals, strict=True):
            strain = self._over_gauge(region, state.equivalent)
            where, name = float(xi[region.stations[strain.max(axis=1).argmax()]]), metal.material.name
            found += [
                Rupture(strain.max() / MOST_STRAIN, f"5 % plastic strain of {name} in the {region.name}", where),
                Rupture(metal.rupture(state), f"{name} reaches its tensile strength in the {region.name}", where),
            ]
        for region, plies in self._plies:
            fibers, strain = plies.rupture(region.sampled(checked).T)
            for usage, what in ((fibers, "fibers break"), (strain / MOST_STRAIN, "5 % strain of a cracked ply")):
                station = region.stations[int(usage.argmax()) // region.sampling.shape[1]]
                found.append(Rupture(float(usage.max()), f"{what} in the {region.name}", float(xi[station])))
        return max(found, key=lambda own: own.usage)

    def yielded(self, history: History) -> Array:
        """The share of the thickness that has yielded or cracked, (xi, s)."""
        found = np.zeros(len(self.residual))
        for (region, metal), state in zip(self._metals, history.metals, strict=True):
            found[metal.points] += metal.shares * (metal.thickness @ (state.equivalent > _YIELDED)) / region.thickness
        for (region, plies), cracked in zip(self._plies, history.cracks, strict=True):
            found[plies.points] += plies.thickness @ cracked / region.thickness
        return found.reshape(self._grid.shape)

    def _over_gauge(self, region: Region, equivalent: Array) -> Array:
        """The greatest through the thickness, averaged along the member; (stations, places)."""
        model = self._grid.model
        xi, weights = model.splines.xi[region.stations], model.splines.weights[region.stations, None]
        summed = np.cumsum(equivalent.max(axis=0).reshape(len(xi), -1) * weights, axis=0)
        summed, lengths = np.pad(summed, ((1, 0), (0, 0))), np.r_[0, np.cumsum(weights)]
        reach = _GAUGE / 2 * region.thickness / model.shell.length
        first, last = np.searchsorted(xi, xi - reach), np.searchsorted(xi, xi + reach)
        return np.asarray((summed[last] - summed[first]) / (lengths[last] - lengths[first])[:, None])
