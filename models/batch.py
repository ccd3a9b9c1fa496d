"""Designs as arrays.

Any number in a model may be an array with one entry a design. Every array inside a model has that
axis first, with length n, or length 1 when all designs share it.
"""

from collections.abc import Iterator
from dataclasses import fields, is_dataclass, replace
from typing import Any, TypeAlias, TypeVar, cast

import numpy as np
from numpy.typing import NDArray

from .errors import InputError, MixedBatchError

Array: TypeAlias = NDArray[Any]
Values: TypeAlias = float | Array
Model = TypeVar("Model")


def vector(values: Values) -> Array:
    """Shape (n,) or (1,)."""
    return np.asarray(values, dtype=float).reshape(-1)


def column(values: Values) -> Array:
    """Shape (n, 1) or (1, 1), to broadcast against points along the member."""
    return np.asarray(values, dtype=float).reshape(-1, 1)


def side_by_side(*values: Values) -> Array:
    """Shape (n, len(values)), or (1, len(values)) when all are shared."""
    table = np.empty((max(getattr(value, "size", 1) for value in values), len(values)))
    for index, value in enumerate(values):
        table[:, index] = value if isinstance(value, float) else vector(value)
    return table


def scalar(values: Values) -> float:
    """The value of a batch of one."""
    return float(vector(values)[0])


def require_positive(key: str, *values: Values) -> None:
    if not all((np.isfinite(value) & (np.asarray(value) > 0)).all() for value in values):
        raise InputError(key, "must be greater than zero")


def require_fraction(key: str, value: Values) -> None:
    if not np.all((np.asarray(value) >= 0) & (np.asarray(value) <= 1)):
        raise InputError(key, "must lie between 0 and 1")


def shared(flags: Array) -> bool:
    """A fact about the layout, which all designs of a batch must agree on."""
    count = np.count_nonzero(flags)
    if 0 < count < np.size(flags):
        raise MixedBatchError("member", "the designs of one batch must have their strips laid out alike")
    return bool(count)


def batch_size(model: object) -> int:
    return max((len(array) for array in _arrays(model)), default=1)


def take(model: Model, rows: Array | slice) -> Model:
    """The same model for the chosen designs only."""
    if isinstance(model, np.ndarray):
        return cast(Model, model[rows] if model.ndim and len(model) > 1 else model)
    if isinstance(model, tuple | list):
        # A laminate names a few materials many times; each must stay one object.
        taken = {key: take(item, rows) for key, item in {id(item): item for item in model}.items()}
        return cast(Model, tuple(taken[id(item)] for item in model))
    if isinstance(model, dict):
        return cast(Model, dict(zip(model, take(tuple(model.values()), rows), strict=True)))
    if is_dataclass(model) and not isinstance(model, type) and batch_size(model) > 1:
        return replace(model, **{f.name: take(getattr(model, f.name), rows) for f in fields(model) if f.init})
    return model


def one(model: Model, row: int) -> Model:
    return take(model, slice(row, row + 1))


def _arrays(model: object) -> Iterator[Array]:
    if isinstance(model, np.ndarray):
        if model.ndim:
            yield model
    elif isinstance(model, tuple | list):
        for item in {id(item): item for item in model}.values():
            yield from _arrays(item)
    elif isinstance(model, dict):
        yield from _arrays(tuple(model.values()))
    elif hasattr(model, "__dataclass_fields__"):
        for name in model.__dataclass_fields__:
            yield from _arrays(getattr(model, name))
