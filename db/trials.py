"""Trials as arrays, and their packed form. docs/storage.md describes the format."""

import io
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import NDArray

Array = NDArray[Any]
COMPLETE, PRUNED, FAIL = 0, 1, 2
STATES = ("COMPLETE", "PRUNED", "FAIL")
_ARRAYS = ("x", "values", "states", "fingerprints", "numbers")


@dataclass(frozen=True, eq=False)
class Trials:
    """`x` is (n, variables) and `values` (n, responses); the rest are (n,). `notes` are user attributes by row."""

    x: Array
    values: Array
    states: Array
    fingerprints: Array
    numbers: Array
    notes: dict[int, dict[str, Any]] = field(default_factory=dict)

    def __len__(self) -> int:
        return len(self.x)

    def __getitem__(self, rows: Array | slice) -> "Trials":
        kept = np.arange(len(self))[rows].tolist() if self.notes else []
        notes = {new: self.notes[old] for new, old in enumerate(kept) if old in self.notes}
        return Trials(**{name: array[rows] for name, array in self.arrays().items()}, notes=notes)

    @classmethod
    def joined(cls, parts: Sequence["Trials"]) -> "Trials":
        if not parts:
            return cls(
                np.zeros((0, 0)), np.zeros((0, 0)), np.zeros(0, np.int8), np.zeros(0, np.uint64), np.zeros(0, np.int64)
            )
        starts = np.cumsum([0, *map(len, parts)]).tolist()
        notes = {
            start + row: note for start, part in zip(starts, parts, strict=False) for row, note in part.notes.items()
        }
        return cls(**{name: np.concatenate([getattr(part, name) for part in parts]) for name in _ARRAYS}, notes=notes)

    def arrays(self) -> dict[str, Array]:
        return {name: getattr(self, name) for name in _ARRAYS}


def pack(arrays: dict[str, Array]) -> bytes:
    """The names, then each array, one after another in NumPy's .npy format."""
    buffer = io.BytesIO()
    for array in (np.array(list(arrays), dtype=str), *arrays.values()):
        np.save(buffer, array, allow_pickle=False)
    return buffer.getvalue()


def unpack(data: bytes) -> dict[str, Any]:
    buffer = io.BytesIO(data)
    return {name: np.load(buffer, allow_pickle=False) for name in np.load(buffer, allow_pickle=False).tolist()}
