"""The equations of the inelastic member, linearized for Newton's method.

The membrane strains are unknowns of their own (Magisano, Leonetti and Garcea, 2017). Those of an approximate
displacement would be far off, and would yield walls that are elastic.
"""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from ..batch import Array
from ..design import Settings
from ..plates.assembly import Terms
from ..plates.cut import Cut
from ..sparse import Matrix
from ..strength.continuation import Continuation
from ..strength.ripples import RippledStresses
from ..strength.series import Equilibrium, State
from .walls import History, InelasticWalls, Rupture
from .wrinkling import nearest_wrinkle

# An end plate is a bed of springs as stiff as this share of the section's size of the member itself.
_END_PLATE = 1e-3


@dataclass(frozen=True, eq=False)
class Linearized:
    """About a state: the `unbalanced` loads, their `rate` with the load factor, and the `tangent` stiffness."""

    unbalanced: Array
    rate: Array
    tangent: Matrix


class InelasticMember:
    """One model with its walls. The elastic `continuation` has its loads, and the softening of its moduli."""

    def __init__(self, continuation: Continuation, settings: Settings) -> None:
        self.continuation, self.membranes = continuation, continuation.membranes
        self.grid = grid = self.membranes.grid
        self.walls = InelasticWalls(continuation.stresses, settings)
        stresses = continuation.stresses
        # The peaks under point loads and at supports stay elastic, as if stiffeners took them.
        self._peaks = [
            (linear - smooth).reshape(6, -1)
            for linear, smooth in zip(continuation.linear, (stresses.held, stresses.scaled), strict=True)
        ]
        self._parts = [wall.all_strains for wall in grid.model.walls]
        self._twist = grid.joined([wall.twisting_share for wall in grid.model.walls]).ravel() ** 0.5
        self._weights = (grid.widths * grid.model.splines.weights[:, None]).ravel()

    def strains(self, state: State, preloading: bool) -> Array:
        """Those that stress the material, (6, points). The held loads are the ones that grow if it is `preloading`."""
        strains = self.grid.strains(state.displacement)
        strains[:3] = self.membranes.on_walls(state.strains)
        held, scaled = (state.factor, 0.0) if preloading else (1.0, state.factor)
        found = self.continuation.softening * strains.reshape(6, -1) - held * self._peaks[0] - scaled * self._peaks[1]
        found[5] *= self._twist
        return np.asarray(found)

    def linearized(self, elastic: Equilibrium, state: State, history: History, preloading: bool) -> Linearized:
        membranes, softening = self.membranes, self.continuation.softening
        moduli = np.zeros((6, 6, len(self._weights)))
        resultants = self.walls.correction(self.strains(state, preloading), history, moduli)[0] / softening
        for values in (resultants, moduli, moduli.swapaxes(0, 1)):
            values[5] *= self._twist
        resultants[0] += self.walls.residual / softening
        added = np.zeros_like(state.strains)
        membranes.on_walls(added)[:] = resultants[:3].reshape(3, *self.grid.shape)
        gap = membranes.on_walls(elastic.strains(state.displacement) - state.strains).reshape(3, -1)
        resultants += np.einsum("klp,lp->kp", moduli[:, :3], gap)
        operators = self._operators(elastic.position(state.displacement))
        unbalanced = elastic.unbalanced(state) - self._reaction(operators, resultants) + self._locked_in(elastic)
        relieved = np.einsum("klp,lp->kp", moduli, self._peaks[int(not preloading)]) / softening
        rate = elastic.growing.at(elastic.imperfection + state.displacement) + self._reaction(operators, relieved)
        tangent = elastic.tangent(state, added)
        if moduli.any():
            tangent = tangent + self._stiffness(operators, moduli)
        if self._end_plates is not None:
            tangent, unbalanced = tangent + self._end_plates, unbalanced - self._end_plates @ state.displacement
        return Linearized(unbalanced, rate, tangent)

    def nearest_rupture(self, state: State, history: History, preloading: bool) -> Rupture:
        held, state = (state.factor, replace(state, factor=0.0)) if preloading else (1.0, state)
        strains, stresses = self.continuation.strains(state, held), self.continuation.stresses
        if isinstance(stresses, RippledStresses):
            return nearest_wrinkle(self.walls, stresses, strains, history)
        return self.walls.nearest_rupture(strains, history)

    def _locked_in(self, elastic: Equilibrium) -> Array | float:
        """The residual stresses are in equilibrium in the unloaded member, crooked as it is."""
        if not self.walls.residual.any():
            return 0.0
        forces = np.outer(np.eye(6)[0], self.walls.residual / self.continuation.softening)
        return self._reaction(self._operators(elastic.position(0 * elastic.imperfection)), forces)

    def _operators(self, position: Array) -> list[Array]:
        """By wall, the strains per unit of each of its terms, (6, terms, xi, s)."""
        rates, found = self.membranes.on_walls(self.membranes.rates(position)), []
        for part, span in zip(self._parts, self.grid.spans, strict=True):
            found.append(np.broadcast_to(part.operator, (*part.operator.shape[:2], *rates[0, 0, :, span].shape)).copy())
            found[-1][:3, :6] = rates[..., span]
        return found

    def _reaction(self, operators: list[Array], resultants: Array) -> Array:
        along = np.zeros((3, self.grid.shape[0], self.grid.model.section.size))
        weighted = (resultants * self._weights).reshape(6, *self.grid.shape)
        for operator, span, spreading in zip(operators, self.grid.spans, self._spreading, strict=True):
            by_term = np.einsum("ktxs,kxs->txs", operator, weighted[..., span])
            for values, (order, shapes) in zip(by_term, spreading, strict=True):
                along[order] += values @ shapes
        return self.grid.spread(along)

    def _stiffness(self, operators: list[Array], moduli: Array) -> Matrix:
        builder, moduli = self.grid.model.builder(), moduli.reshape(6, 6, *self.grid.shape) * self.grid.widths
        for part, operator, span in zip(self._parts, operators, self.grid.spans, strict=True):
            own = moduli[..., span]
            stations, places = np.nonzero(own.any(axis=(0, 1)))
            there = operator[:, :, stations, places].transpose(2, 0, 1)
            weights = np.zeros((there.shape[2], *operator.shape[1:]))
            products = there.swapaxes(1, 2) @ own[:, :, stations, places].transpose(2, 0, 1) @ there
            weights[:, :, stations, places] = products.transpose(1, 2, 0)
            builder.add_products(part.terms, weights)
        return builder.matrix()

    @cached_property
    def _spreading(self) -> list[list[tuple[int, Array]]]:
        """By wall and term: its order of derivative along the member, and its functions (s, size)."""
        return [_dense(part.terms, self.grid.model.section.size) for part in self._parts]

    @cached_property
    def _end_plates(self) -> Matrix | None:
        """Springs that keep the end sections plane, but for warping.

        End loads are applied as the stresses of elastic beam theory. Where those are uneven, or add to residual
        stresses, a bare end would give way as soon as any of it had yielded. A panel's end is kept straight by the
        frame or the next bay that loads it.
        """
        model = self.grid.model
        loadings = [state.loading for state in (model.held, model.scaled) if state]
        is_bent = any(own.ends.moments.any() for own in loadings)
        is_panel_end = any(np.any(edges.nx) for own in loadings for edges in own.actions.edges)
        if not (is_bent or is_panel_end or self.walls.residual.any()):
            return None
        builder, patterns = model.builder(), self.grid.patterns
        uneven = np.eye(patterns.shape[1]) - patterns.T @ (patterns * self.grid.axial_shares)
        for at in (0.0, 1.0):
            cut = Cut.of(model.unknowns, model.section, at)
            rows = cut.mixed(uneven[:, :, None] * np.array([1.0, 0, 0]))
            builder.add_springs(rows, cut.stiffness / (_END_PLATE * model.shell.section.size[0]))
        return builder.matrix()


def _dense(terms: Terms, size: int) -> list[tuple[int, Array]]:
    placing = terms.columns[:, :, None] == np.arange(size)
    shapes = (terms.shapes[:, :, :, 0] @ placing.astype(float)).reshape(len(terms.orders), -1, size)
    return list(zip(terms.orders, shapes, strict=True))
