"""Frozen records of arrays: their rows are taken and joined together, and they go into a checkpoint and back."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, fields, is_dataclass, replace
from functools import cache
from types import UnionType
from typing import Any, Self, TypeVar, Union, cast, get_args, get_origin, get_type_hints

import numpy as np

from ..models.batch import Array
from ..models.solver_version import SOLVER_VERSION

Record = TypeVar("Record")
_LAYOUT = 2  # of the strategies' states; raise it when a field of one changes


@dataclass(frozen=True, eq=False)
class PerDesign:
    """Every field has one row a design: it is an array, a dictionary of arrays, or another such record."""

    def __len__(self) -> int:
        first = getattr(self, fields(self)[0].name)
        return len(next(iter(first.values())) if isinstance(first, dict) else first)

    def __getitem__(self, rows: Array | slice) -> Self:
        return cast(Self, _combined([self], lambda arrays: arrays[0][rows]))

    @classmethod
    def joined(cls, parts: Sequence[Self]) -> Self:
        return cast(Self, _combined(parts, np.concatenate))


def _combined(parts: Sequence[Any], combine: Callable[[Sequence[Array]], Array]) -> Any:
    first = parts[0]
    if isinstance(first, dict):
        return {key: _combined([part[key] for part in parts], combine) for key in first}
    if isinstance(first, PerDesign):
        return replace(first, **_combined([_contents(part) for part in parts], combine))
    return combine(parts)


def _contents(record: Any) -> dict[str, Any]:
    return {field.name: getattr(record, field.name) for field in fields(record)}


def to_arrays(value: Any, path: str) -> dict[str, Array]:
    """Each array or number within a record, under its dotted path. None leaves no trace."""
    if is_dataclass(value):
        value = _contents(value)
    if isinstance(value, tuple):
        value = dict(enumerate(value))
    if not isinstance(value, dict):
        return {} if value is None else {path: np.asarray(value)}
    return {key: array for name, part in value.items() for key, array in to_arrays(part, f"{path}.{name}").items()}


def from_arrays(kind: type[Record], arrays: dict[str, Array], path: str) -> Record:
    """The inverse of `to_arrays`, led by the record's annotations."""
    return cast(Record, _rebuilt(kind, arrays, path))


def _rebuilt(kind: Any, arrays: dict[str, Array], path: str) -> Any:
    origin, within = get_origin(kind), section(arrays, path)
    if origin in (UnionType, Union):
        return _rebuilt(get_args(kind)[0], arrays, path) if within or path in arrays else None
    if origin is dict:
        return within
    if origin is tuple:
        count = len({key.partition(".")[0] for key in within})
        return tuple(_rebuilt(get_args(kind)[0], within, str(place)) for place in range(count))
    if isinstance(kind, type) and is_dataclass(kind):
        return kind(**{name: _rebuilt(hint, within, name) for name, hint in _hints(kind).items()})
    return arrays[path].item() if kind in (int, float, bool) else arrays[path]


_hints = cache(get_type_hints)


def section(arrays: dict[str, Array], path: str) -> dict[str, Array]:
    """Those under "path.", without it."""
    return {key.removeprefix(f"{path}."): array for key, array in arrays.items() if key.startswith(f"{path}.")}


def checkpoint_of(state: dict[str, Array], strategy: str) -> dict[str, Array]:
    return to_arrays(state, strategy) | {"edition": np.array(SOLVER_VERSION), "layout": np.array(_LAYOUT)}


def usable_state(checkpoint: dict[str, Array], strategy: str) -> dict[str, Array]:
    """Empty if it has another layout, or rests on the figures of an earlier solver version."""
    is_current = checkpoint.get("edition") == SOLVER_VERSION and checkpoint.get("layout") == _LAYOUT
    return section(checkpoint, strategy) if is_current else {}
