"""The search's own coordinates: 0 to 1 for a continuous variable, and an index for any other."""

import numpy as np

from ...models.batch import Array
from ...studyfile.design_space.variables import Space, Variable
from ...studyfile.schema.values import Range


class Genome:
    """`real` and `stepped` are the columns of continuous values and of ordered steps; the rest are choices of words."""

    def __init__(self, space: Space) -> None:
        self.variables = variables = space.variables
        self.counts = np.array([variable.count for variable in variables], dtype=int)
        has_words = np.array([bool(variable.labels) for variable in variables], dtype=bool)
        self.real = np.flatnonzero(self.counts == 0)
        self.stepped = np.flatnonzero((self.counts > 0) & ~has_words)
        self.top = np.where(self.counts == 0, 1.0, self.counts - 1.0)
        self._bounds = np.array([variables[column].bounds for column in self.real]).reshape(-1, 2).T
        self._logarithmic = np.array([_is_logarithmic(variables[column]) for column in self.real], dtype=bool)
        self._low, high = self._warped(self._bounds)
        self._span = high - self._low

    def encode(self, x: Array) -> Array:
        genes = np.array(x, dtype=float)
        genes[:, self.real] = np.clip((self._warped(x[:, self.real]) - self._low) / self._span, 0, 1)
        for column in self.stepped:
            genes[:, column] = self.variables[column].index(x[:, column])
        return genes

    def decode(self, genes: Array) -> Array:
        x, unit = genes.copy(), genes[:, self.real]
        values = self._low + unit * self._span
        values[:, self._logarithmic] = np.exp(values[:, self._logarithmic])
        low, high = self._bounds
        x[:, self.real] = np.where(unit <= 0, low, np.where(unit >= 1, high, np.clip(values, low, high)))
        for column in self.stepped:
            x[:, column] = self.variables[column].at(genes[:, column])
        return x

    def contains(self, x: Array) -> Array:
        """Whether each value of the designs x (n, variables) is one that its variable may take."""
        lowest, highest = np.array([variable.bounds for variable in self.variables]).T
        nearest = self.decode(np.clip(self.encode(np.clip(x, lowest, highest)), 0, self.top))
        return np.asarray(np.isclose(nearest, x, rtol=1e-9, atol=1e-12 * (highest - lowest)))

    def random(self, count: int, rng: np.random.Generator) -> Array:
        """A Latin hypercube."""
        shape = (count, len(self.counts))
        unit = (rng.random(shape).argsort(axis=0) + rng.random(shape)) / count
        return np.where(self.counts == 0, unit, np.floor(unit * self.counts))

    def _warped(self, values: Array) -> Array:
        return np.asarray(np.log(values, out=np.array(values, dtype=float), where=self._logarithmic))


def _is_logarithmic(variable: Variable) -> bool:
    """Loads follow powers of the sizes, so a range that stays well clear of zero is searched by ratios."""
    low, high = variable.bounds
    return (isinstance(variable.source, Range) and variable.source.log) or low > 0.02 * abs(high)
