"""Trials as they are stored: with the names of their columns, and the version of the solver that solved them."""

import json
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from .trials import Array, Trials

# Format 1 stored neither. Later formats store the solver version under the key "edition".
_FIRST_SOLVER_VERSION = 1
_FIRST_COLUMNS = (
    "critical_load", "load_factor", "mass", "cost", "failure_load", "capacity", "deflection", "load_per_mass", "rules",
)  # fmt: skip


@dataclass(frozen=True, eq=False)
class Generation:
    """`columns` names the columns of the trials' `values`."""

    trials: Trials
    columns: tuple[str, ...]
    solver_version: int

    def with_columns(self, wanted: Sequence[str]) -> Trials:
        """The trials with these values, and NaN for any that was not stored."""
        if tuple(wanted) == self.columns:
            return self.trials
        values = np.full((len(self.trials), len(wanted)), np.nan)
        for place, name in enumerate(wanted):
            if name in self.columns:
                values[:, place] = self.trials.values[:, self.columns.index(name)]
        return replace(self.trials, values=values)

    def arrays(self) -> dict[str, Array]:
        arrays = self.trials.arrays() | {"columns": _as_bytes(self.columns), "edition": np.array(self.solver_version)}
        return arrays | ({"notes": _as_bytes(self.trials.notes)} if self.trials.notes else {})

    @classmethod
    def from_arrays(cls, arrays: dict[str, Array]) -> Self:
        arrays = dict(arrays)
        columns = json.loads(arrays.pop("columns").tobytes()) if "columns" in arrays else _FIRST_COLUMNS
        notes = json.loads(arrays.pop("notes").tobytes()) if "notes" in arrays else {}
        solver_version = int(arrays.pop("edition", _FIRST_SOLVER_VERSION))
        return cls(
            Trials(**arrays, notes={int(row): note for row, note in notes.items()}), tuple(columns), solver_version
        )


def _as_bytes(value: object) -> Array:
    return np.frombuffer(json.dumps(value).encode(), np.uint8)
