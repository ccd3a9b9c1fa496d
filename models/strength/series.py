"""One continuation step as a power series: the asymptotic numerical method (Cochelin, Computers & Structures, 1994).

The strains are quadratic, so every term of the series follows from the earlier ones by one solve with the same
tangent. The series itself shows how far it holds, and its arc length passes a limit point.
"""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from numpy.polynomial import polynomial
from scipy.optimize import brentq

from ..batch import Array
from ..sparse import Factor, Matrix
from .green import Membranes, pull, strain

ORDER = 12
# The last term's size against the first's where a step ends. The next step corrects what that leaves.
TOLERANCE = 3e-3
# A slope of this much weighs as much in the arc length as the reference load does; buckles are of that order.
_TYPICAL_SLOPE = 0.02
# The arc of a turn by a whole radian.
_LONGEST = 1 / _TYPICAL_SLOPE
_SAMPLES = 65
# The share by which a limit point may move along the arc without the last two terms.
_PEAK_TOLERANCE = 0.03


@dataclass(frozen=True, eq=False)
class Forces:
    """A load `vector`, (splines, size), and the `load_height` stiffness that loads on brackets take away."""

    vector: Array
    load_height: Matrix | None = None

    def at(self, offset: Array) -> Array:
        """Where the member is this far from its perfect, unloaded shape."""
        return self.vector if self.load_height is None else self.vector + self.load_height @ offset


@dataclass(frozen=True, eq=False)
class State:
    """`factor` is on the growing loads. `strains` are the membranes', (3, points).

    They are unknowns of their own: those of an approximate displacement would be far off, the walls being so stiff.
    """

    factor: float
    displacement: Array
    strains: Array


@dataclass(frozen=True, eq=False)
class Step:
    """The terms of a `State`, lowest power of the arc length first. The series holds up to `length`."""

    factors: Array
    displacements: Array
    strains: Array
    length: float

    def at(self, arc: float) -> State:
        powers = arc ** np.arange(len(self.factors))
        sums = (np.tensordot(powers, terms, 1) for terms in (self.displacements, self.strains))
        return State(float(powers @ self.factors), *sums)

    @property
    def peak(self) -> float:
        """The arc length of a limit point; inf if the step has none."""
        return self._rising_past(-polynomial.polyder(self.factors), 0.0)

    @property
    def is_sure_of_peak(self) -> bool:
        """On a path that is nearly level, the last terms alone can make one."""
        shorter = replace(self, factors=self.factors[:-2], length=(1 + _PEAK_TOLERANCE) * self.peak)
        return abs(shorter.peak - self.peak) < _PEAK_TOLERANCE * self.peak

    def reaching(self, factor: float) -> float:
        """The arc length at which the path reaches this load factor; inf if the step does not."""
        return self._rising_past(self.factors, factor)

    def _rising_past(self, terms: Array, level: float) -> float:
        arcs = np.linspace(0, self.length, _SAMPLES)
        past = np.flatnonzero(polynomial.polyval(arcs, terms) >= level)
        if not len(past) or past[0] == 0:
            return 0.0 if len(past) else np.inf
        return float(brentq(lambda arc: polynomial.polyval(arc, terms) - level, arcs[past[0] - 1], arcs[past[0]]))


@dataclass(frozen=True, eq=False)
class Equilibrium:
    """A member with an `imperfection` (splines, size) under `fixed` and `growing` loads.

    `reference` is a typical load factor.
    """

    membranes: Membranes
    imperfection: Array
    fixed: Forces
    growing: Forces
    reference: float

    @cached_property
    def _unloaded(self) -> Array:
        return np.asarray(self.membranes.axes + self.membranes.gradient(self.imperfection))

    def position(self, displacement: Array) -> Array:
        """The gradient of the displaced walls' position."""
        return np.asarray(self._unloaded + self.membranes.gradient(displacement))

    def tangent(self, state: State, inelastic: Array | float = 0.0) -> Matrix:
        """`inelastic` membrane forces add to those of the strains."""
        forces = self.membranes.forces(state.strains, state.displacement) + inelastic
        matrix = self.membranes.tangent(self.position(state.displacement), forces)
        for loads, factor in ((self.fixed, 1.0), (self.growing, state.factor)):
            if loads.load_height is not None:
                matrix = matrix - loads.load_height * factor
        return matrix

    def strains(self, displacement: Array) -> Array:
        """Green's, (3, points)."""
        gradient = self.membranes.gradient(displacement)
        return strain(self._unloaded + gradient / 2, gradient)

    def unbalanced(self, state: State) -> Array:
        """The loads less what the displacement's own strains resist, (splines, size)."""
        membranes, offset = self.membranes, self.imperfection + state.displacement
        strains = self.strains(state.displacement)
        quadratic = strains - strain(membranes.axes, membranes.gradient(state.displacement))
        pulls = pull(membranes.forces(quadratic), membranes.axes)
        pulls += pull(membranes.forces(strains, state.displacement), membranes.gradient(offset))
        resisted = membranes.stiffness @ state.displacement + membranes.reaction(pulls, quadratic)
        return np.asarray(self.fixed.at(offset) + state.factor * self.growing.at(offset) - resisted)

    def step(self, start: State, tangent: Factor) -> Step:
        """The path onward from a state near it, whose factored `tangent` is positive definite.

        The first term corrects the state by one step of Newton's method.
        """
        membranes, position = self.membranes, self.position(start.displacement)
        heading = Heading(membranes, tangent, self.growing.at(self.imperfection + start.displacement), self.reference)
        factors, moves = np.zeros(ORDER + 1), np.zeros((ORDER + 1, *self.imperfection.shape))
        gradients = np.zeros((ORDER + 1, *position.shape))
        strains, forces = np.zeros((2, ORDER + 1, *start.strains.shape))
        change, moved, turned = heading.across(self.unbalanced(start))
        factors[0], moves[0] = start.factor + change, start.displacement + moved
        strains[0] = self.strains(start.displacement) + strain(position, turned)
        factors[1], moves[1], gradients[1] = heading.along
        strains[1] = strain(position, gradients[1])
        for order in range(2, ORDER + 1):
            earlier, later = slice(1, order), slice(order - 1, 0, -1)
            forces[order - 1] = membranes.forces(strains[order - 1], moves[order - 1])
            known = strain(gradients[earlier], gradients[later]) / 2
            pulls = pull(membranes.forces(known), position) + pull(forces[earlier], gradients[later])
            load = -membranes.reaction(pulls, known)
            if self.growing.load_height is not None:
                load += self.growing.load_height @ np.tensordot(factors[earlier], moves[later], 1)
            factors[order], moves[order], gradients[order] = heading.across(load)
            strains[order] = strain(position, gradients[order]) + known
        # Two terms, since symmetry can make every other one vanish.
        lengths = [(TOLERANCE / heading.size(factors[k], gradients[k])) ** (1 / (k - 1)) for k in (ORDER - 1, ORDER)]
        return Step(factors, moves, strains, min(*lengths, _LONGEST))


class Heading:
    """The direction of the path where a step starts. A step is a change of (factor, displacement, gradient)."""

    def __init__(self, membranes: Membranes, tangent: Factor, load: Array, reference: float) -> None:
        self._membranes, self._tangent, self._reference = membranes, tangent, reference
        self._weights = membranes.area / membranes.area.sum() / _TYPICAL_SLOPE**2
        rate = tangent.solve(load)
        slopes = membranes.gradient(rate)
        factor = 1 / self.size(1.0, slopes)
        self.along = factor, factor * rate, factor * slopes
        self._weighted = self.along[2] * self._weights

    def size(self, factor: float, gradient: Array) -> float:
        """A step's arc length."""
        return max(
            float(np.sqrt(np.vdot(gradient * self._weights, gradient) + (factor / self._reference) ** 2)), 1e-300
        )

    def onto(self, load: Array, plane: tuple[float, Array, Array] | None) -> tuple[float, Array, Array]:
        """The step that balances a load and is normal to the step `plane`; with None, one at the same load."""
        moved = self._tangent.solve(load)
        gradient = self._membranes.gradient(moved)
        if plane is None:
            return 0.0, moved, gradient
        weighted = plane[2] * self._weights
        back = -np.vdot(weighted, gradient) / (
            np.vdot(weighted, self.along[2]) + plane[0] * self.along[0] / self._reference**2
        )
        return float(back * self.along[0]), moved + back * self.along[1], gradient + back * self.along[2]

    def across(self, load: Array) -> tuple[float, Array, Array]:
        """The step that balances a load and gains no arc length."""
        moved = self._tangent.solve(load)
        gradient = self._membranes.gradient(moved)
        back = -float(np.vdot(self._weighted, gradient))
        return back * self.along[0], moved + back * self.along[1], gradient + back * self.along[2]
