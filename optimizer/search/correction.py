"""Learns, from the designs that a shell model has solved, how far the screen's estimates are off."""

import numpy as np
from scipy.linalg import cho_solve, cholesky, solve_triangular
from scipy.spatial.distance import cdist

from ..models.batch import Array
from ..studyfile.study import Study
from .genome import Genome
from .measures import BUCKLING, DEFLECTION, FAILURE, WALL_COLUMNS
from .scores import logarithm

_LENGTH = 2.0
_NOISE = 5e-3
_CLEAR_BY = 0.04
# The wall formulas take every junction as a hinge; until a solve says otherwise, expect this much more.
_WALL_RESTRAINT = 0.25
_WALL_FEATURES = 9


def features(study: Study, genome: Genome, genes: Array, screen: Array) -> Array:
    """What the error may depend on, (n, features), each of order one: sizes, choices, and the walls' stiffness."""
    numeric = np.r_[genome.real, genome.stepped]
    parts = [genes[:, numeric] / np.maximum(genome.top[numeric], 1)]
    for column, variable in enumerate(study.space.variables):
        if variable.structural:
            parts.append(0.4 * (genes[:, [column]] % 16 == np.arange(min(variable.count, 16))))
    walls = np.zeros((len(genes), len(study.walls), _WALL_FEATURES))
    solved = np.flatnonzero(~np.isnan(screen[:, 0]))
    for places, rows in study.space.groups(genome.decode(genes[solved])) if len(solved) else ():
        for index, wall in enumerate(study.build_walls(rows).values()):
            a, d = wall.stiffness.abd[:, :3, :3], wall.stiffness.abd[:, 3:, 3:]
            stretch, bend = (m[:, 0, 0] + m[:, 1, 1] + 2 * m[:, 2, 2] for m in (a, d))
            shares = [
                a[:, 0, 0] / stretch,
                a[:, 2, 2] / stretch,
                *(d[:, i, j] / bend for i, j in ((0, 0), (1, 1), (2, 2), (0, 2))),
            ]
            sizes = [np.log(stretch), np.log(bend), np.log(bend / stretch)]
            walls[solved[places], index] = np.array(
                [*(2.5 * share for share in shares), *(0.15 * size for size in sizes)]
            ).T
    # A wall that is close to buckling lets the section distort.
    closeness = np.tanh(0.6 * (logarithm(screen[:, list(WALL_COLUMNS.values())]) - logarithm(screen[:, :1])))
    return np.asarray(np.nan_to_num(np.concatenate([*parts, walls.reshape(len(genes), -1), closeness], axis=1)))


class _Process:
    """A Gaussian process: a linear trend and a Matérn kernel."""

    def __init__(self, inputs: Array, targets: Array, prior: float) -> None:
        self.inputs, self.mean, self.size = inputs, prior, 0.15
        if len(targets):
            self.centre, self.mean = inputs.mean(axis=0), float(targets.mean())
            self.lower = cholesky(
                self._kernel(inputs) + _NOISE**2 * np.eye(len(inputs)), lower=True, check_finite=False
            )
            self.weights = cho_solve((self.lower, True), targets - self.mean, check_finite=False)
            self.size = float(np.sqrt((self.weights @ (targets - self.mean) + 3 * 0.15**2) / (len(targets) + 3)))

    def predict(self, points: Array, optimism: float = 0.0) -> Array:
        """The mean, plus `optimism` standard deviations."""
        if not len(self.inputs):
            return np.full(len(points), self.mean + optimism * self.size)
        cross = self._kernel(points)
        mean: Array = self.mean + cross @ self.weights
        if not optimism:
            return mean
        explained = (solve_triangular(self.lower, cross.T, lower=True, check_finite=False) ** 2).sum(axis=0)
        variance = 2 + 0.3 * ((points - self.centre) ** 2).sum(axis=1) - explained
        return np.asarray(mean + optimism * self.size * np.sqrt(np.maximum(variance, 0) + _NOISE**2))

    def _kernel(self, points: Array) -> Array:
        r = cdist(points, self.inputs) * (np.sqrt(5) / _LENGTH)
        trend = (points - self.centre) @ (self.inputs - self.centre).T
        return np.asarray(1 + 0.3 * trend + (1 + r + r * r / 3) * np.exp(-r))


class Correction:
    """One process for each estimate. `screen` and `truth` are tables of measures of the same designs."""

    def __init__(self, inputs: Array, screen: Array, truth: Array) -> None:
        self.processes: dict[int, _Process] = {}
        lowest, governing = truth[:, BUCKLING].min(axis=1), truth[:, BUCKLING].argmin(axis=1)
        for column in (0, *WALL_COLUMNS.values(), FAILURE, DEFLECTION):
            found = lowest if column < FAILURE else truth[:, column]
            known = np.isfinite(screen[:, column]) & np.isfinite(found) & (found > 0)
            error = logarithm(found) - logarithm(screen[:, column])
            seen = known & ((governing == column) | (column >= FAILURE))
            prior = _WALL_RESTRAINT if column in WALL_COLUMNS.values() else 0.0
            process = _Process(inputs[seen], error[seen], prior)
            # Of a mode that did not govern we know only that it lies higher; mend the fit where it says otherwise.
            too_low = known & ~seen & (process.predict(inputs) < error - _NOISE)
            if too_low.any():
                target = error + too_low * _clearance(inputs, seen)
                process = _Process(inputs[seen | too_low], target[seen | too_low], prior)
            self.processes[column] = process

    def __call__(self, inputs: Array, screen: Array, optimism: float) -> Array:
        table = screen.copy()
        for column, process in self.processes.items():
            table[:, column] *= np.exp(np.clip(process.predict(inputs, optimism * (column < FAILURE)), -150, 150))
        return table


def _clearance(inputs: Array, seen: Array) -> Array:
    """How far above the governing load to put such a mode: hardly at all next to a design where it did govern."""
    return np.asarray(_CLEAR_BY * np.minimum(cdist(inputs, inputs[seen]).min(axis=1, initial=np.inf) / 0.3, 1))
