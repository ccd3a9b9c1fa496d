"""Lists the design variables of a study. A design is one row of numbers, with one column for each variable."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np

from ...models.batch import Array, vector
from ...models.errors import MixedBatchError
from ..quantities.units import Quantity, Unit
from ..schema.values import Catalogue, CatalogueColumn, Choices, Range

_MOST_LABELS = 500


@dataclass(frozen=True, eq=False)
class Variable:
    """Its column holds the value in SI, or for a choice among words the choice's index.

    A `structural` choice changes the model's shape, so a batch is built in one group for each.
    """

    name: str
    source: Range | Choices
    structural: bool = False
    whole: bool = False

    @cached_property
    def labels(self) -> tuple[str, ...]:
        """The choices as text, if any of them is a word."""
        options = self.source.options if isinstance(self.source, Choices) else ()
        if all(isinstance(option, float) for option in options):
            return ()
        return tuple(option if isinstance(option, str) else option.unit.show(option, 12) for option in options)

    @property
    def is_numbered(self) -> bool:
        """Whether Optuna has it as a row's number from 0: it would store a long catalogue's labels with every trial."""
        return isinstance(self.source, Catalogue) and self.count > _MOST_LABELS

    @cached_property
    def count(self) -> int:
        """How many values it takes; 0 if it is continuous."""
        source = self.source
        if isinstance(source, Choices):
            return len(source.options)
        return 0 if source.step is None else round((source.high - source.low) / source.step) + 1

    @cached_property
    def bounds(self) -> tuple[float, float]:
        if isinstance(self.source, Range):
            return float(self.source.low), float(self.source.high)
        return (0.0, self.count - 1.0) if self.labels else (self.source.options[0], self.source.options[-1])

    @property
    def unit(self) -> Unit:
        values = (self.source.high, self.source.low) if isinstance(self.source, Range) else self.source.options
        return next((value.unit for value in values if isinstance(value, Quantity) and value), Unit())

    def at(self, index: Array) -> Array:
        """The values at places 0 to count - 1."""
        source = self.source
        if isinstance(source, Range):
            return np.minimum(source.low + index * (source.step or 0), source.high)
        return index.astype(float) if self.labels else np.array(source.options)[index.astype(int)]

    def index(self, values: Array) -> Array:
        source = self.source
        if isinstance(source, Range):
            return np.rint((values - source.low) / (source.step or 1))
        return values if self.labels else np.abs(values[:, None] - np.array(source.options)).argmin(axis=1)

    def plain(self, value: float) -> float | int | str:
        """As JSON and Optuna give it."""
        return self.labels[int(value)] if self.labels else round(value) if self.whole else float(value)

    def show(self, value: float) -> str:
        return self.labels[int(value)] if self.labels else self.unit.show(value)


class Rows:
    """Designs (n, variables) that share their structural choices. Call it with any value of the file."""

    def __init__(self, space: "Space", x: Array) -> None:
        self.space, self.x = space, x

    def __call__(self, leaf: Any) -> Any:
        if not isinstance(leaf, Range | Choices):
            return leaf
        column = self.space.column(leaf)
        if isinstance(leaf, CatalogueColumn):
            numbers, places = self.space.numbers(leaf), self.x[:, column].astype(int)
            return leaf.options[leaf.places[places[0]]] if numbers is None else numbers[places]
        if isinstance(leaf, Choices) and self.space.variables[column].labels:
            return leaf.options[int(self.x[0, column])]
        return self.x[:, column]

    def whole(self, leaf: Any) -> int:
        """A count, which these designs share."""
        counts = vector(self(leaf))
        if np.any(counts != counts[0]):
            raise MixedBatchError("", "the designs differ in a count")
        return round(float(counts[0]))


class Space:
    """The design variables of a study. A catalogue is one variable, which all of its columns follow."""

    def __init__(self, variables: Iterable[Variable]) -> None:
        distinct: dict[Range | Choices, Variable] = {}
        self._numbers: dict[CatalogueColumn, Array | None] = {}
        structural = []
        for variable in variables:
            source = variable.source
            if isinstance(source, CatalogueColumn):
                self._numbers[source] = None if variable.labels else np.array(source.options)[list(source.places)]
                structural += [source.places] if variable.labels or variable.structural else []
            elif isinstance(source, Catalogue):
                distinct[source] = replace(variable, structural=False)
            else:
                distinct.setdefault(source, variable)
        self.variables = tuple(distinct.values())
        self._columns = {source: column for column, source in enumerate(distinct)}
        self.catalogue = next((i for source, i in self._columns.items() if isinstance(source, Catalogue)), None)
        """The column that holds the catalogue's row, if there is one."""
        # Rows that agree in their words and counts are built as one batch.
        self._kinds = np.unique(structural, axis=1, return_inverse=True)[1].ravel() if structural else None

    def __len__(self) -> int:
        return len(self.variables)

    def column(self, source: Range | Choices) -> int:
        return self._columns[source.catalogue if isinstance(source, CatalogueColumn) else source]

    def numbers(self, source: CatalogueColumn) -> Array | None:
        """Each row's value in SI; None for a column that has words."""
        return self._numbers[source]

    def groups(self, x: Array) -> Iterator[tuple[Array, Rows]]:
        """Each group's places in `x`, and the group."""
        structural = [x[:, column] for column, variable in enumerate(self.variables) if variable.structural]
        if self._kinds is not None:
            structural.append(self._kinds[x[:, self.catalogue].astype(int)])
        if not structural:
            yield np.arange(len(x)), Rows(self, x)
            return
        kinds, kind_of = np.unique(np.column_stack(structural), axis=0, return_inverse=True)
        for kind in range(len(kinds)):
            places = np.flatnonzero(kind_of.ravel() == kind)
            yield places, Rows(self, x[places])

    def samples(self) -> Array:
        """A few designs that between them take every structural choice and both ends of every range."""
        low, high = np.array([variable.bounds for variable in self.variables]).reshape(-1, 2).T
        found = [low, high]
        for column, variable in enumerate(self.variables):
            for index in (
                range(1, variable.count - 1) if variable.structural or variable.name.endswith(".layup") else ()
            ):
                found.append(np.where(np.arange(len(self)) == column, variable.at(np.array(index)), low))
        for row in () if self._kinds is None else np.unique(self._kinds, return_index=True)[1]:
            found.append(np.where(np.arange(len(self)) == self.catalogue, row, low))
        return np.array(found)

    def drawn(self, count: int) -> Array:
        """Designs from all over the space, (count, variables); always the same ones."""
        shares = np.random.default_rng(0).random((len(self), count))
        columns = [
            v.at(np.floor(share * v.count)) if v.count else v.bounds[0] + share * np.ptp(v.bounds)
            for v, share in zip(self.variables, shares, strict=True)
        ]
        return np.array(columns).T
