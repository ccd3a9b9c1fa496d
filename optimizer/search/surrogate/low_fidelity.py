"""The low-fidelity model: quick estimates of a design's scores, and features on which their errors may depend."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ...models.batch import Array
from ...models.walls import WallStiffness
from ...studyfile.study import Study
from ..design_space.encoding import Genome
from ..evaluation.measurements import Measured, estimated_pieces, measure
from ..evaluation.scores import Scorer, logarithm
from ..records import PerDesign

# Each feature is weighted so that a change of one matters about as much as crossing a whole range.
_OTHER_CHOICE = 0.4
_SHARE_OF_STIFFNESS = 2.5  # lay-ups move these shares by about 0.4
_LOG_OF_STIFFNESS = 0.15  # a range of thickness moves D by a factor of several hundred
_CLOSENESS = 0.6  # a branch that lies thirty times above another no longer affects it
# More would slow the discrepancy model, and teach it little from a few hundred solves.
_MOST_CHOICES, _MOST_PARTS = 16, 4
_WALL_FEATURES = 9


@dataclass(frozen=True, eq=False)
class Estimates(PerDesign):
    """`genes` (n, variables), `estimates` of the scores (n, columns; NaN if it failed) and `features` (n, features)."""

    genes: Array
    estimates: Array
    features: Array

    @property
    def is_usable(self) -> Array:
        return np.asarray(~np.isnan(self.estimates).any(axis=1))


class LowFidelityModel:
    def __init__(self, study: Study, genome: Genome, scorer: Scorer) -> None:
        self.study, self.genome, self.scorer = study, genome, scorer

    def __call__(self, genes: Array) -> Estimates:
        x = self.genome.decode(genes)
        measured = measure(self.study, x, "estimate")
        estimates, built = self.scorer(measured), ~measured.has_failed
        walls = np.zeros((len(x), _WALL_FEATURES * sum(self._parts.values())))
        walls[built] = self._walls(x[built])
        features = np.concatenate([self._values(genes), walls, _closeness(self.study, measured)], axis=1)
        return Estimates(genes, estimates, np.nan_to_num(features))

    def _values(self, genes: Array) -> Array:
        """Sizes, counts, and choices other than plies."""
        genome = self.genome
        numeric = np.r_[genome.real, genome.stepped]
        choices = [
            _OTHER_CHOICE * (genes[:, [column]] % _MOST_CHOICES == np.arange(min(variable.count, _MOST_CHOICES)))
            for column, variable in enumerate(genome.variables)
            if variable.structural and variable.labels
        ]
        return np.concatenate([genes[:, numeric] / np.maximum(genome.top[numeric], 1), *choices], axis=1)

    @cached_property
    def _parts(self) -> dict[str, int]:
        """For each wall, how many of its zones are described."""
        walls = self.study.samples[0].design.member.walls
        return {name: min(len(wall.parts), _MOST_PARTS) for name, wall in walls.items()}

    def _walls(self, x: Array) -> Array:
        found = np.zeros((len(x), sum(self._parts.values()), _WALL_FEATURES))
        for places, rows in self.study.space.groups(x) if len(x) else ():
            walls = self.study.build_walls(rows)
            parts = [
                walls[name].parts[round(place)]
                for name, count in self._parts.items()
                for place in np.linspace(0, len(walls[name].parts) - 1, count)
            ]
            for index, part in enumerate(parts):
                found[places, index] = _described(part.stiffness)
        return found.reshape(len(x), found.shape[1] * _WALL_FEATURES)


def _closeness(study: Study, measured: Measured) -> Array:
    """Of every other estimate to the whole member's load factor: a wall near buckling lets the section distort."""
    logs = logarithm(np.column_stack([measured.pieces[piece.name] for piece in estimated_pieces(study)]))
    return np.asarray(np.tanh(_CLOSENESS * (logs[:, 1:] - logs[:, :1])))


def _described(stiffness: WallStiffness) -> Array:
    """(n, _WALL_FEATURES): how A and D are shared among directions, and how large they are."""
    a, d = stiffness.abd[:, :3, :3], stiffness.abd[:, 3:, 3:]
    stretch, bend = (m[:, 0, 0] + m[:, 1, 1] + 2 * m[:, 2, 2] for m in (a, d))
    shares = np.c_[a[:, (0, 2), (0, 2)] / stretch[:, None], d[:, (0, 1, 2, 0), (0, 1, 2, 2)] / bend[:, None]]
    sizes = np.log(np.c_[stretch, bend, bend / stretch])
    return np.asarray(np.c_[_SHARE_OF_STIFFNESS * shares, _LOG_OF_STIFFNESS * sizes])
