"""Builds the model's loads from the [[load]] tables."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

from ...models.design import Combination
from ...models.errors import under
from ...models.loads import Load, Loads
from ...models.loads.keys import Given, Key
from ..schema.loads import LOAD_CLASSES, QUANTITIES, LoadTable
from .places import Places

DIMENSIONS = {name: QUANTITIES[kind.study_type.quantity] for name, kind in LOAD_CLASSES.items()}
"""That of a load's size, by its type."""
SIZES_OF_LOADS = tuple(
    dict.fromkeys(
        key.name
        for kind in LOAD_CLASSES.values()
        for key in kind.study_type.keys
        if key.holds == kind.study_type.quantity
    )
)
"""The keys that say how large a load is."""


@dataclass(frozen=True, eq=False)
class ActingLoad:
    """A load as it acts in one case: `factor` times its `table`, which is the `number`th [[load]] or a copy of that."""

    number: int
    table: LoadTable
    factor: float
    is_held: bool


def is_held(load: LoadTable, loads: list[LoadTable]) -> bool:
    """Self-weight is held unless there is nothing else to scale."""
    if load.held is not None:
        return load.held
    return load.study_type.is_held and any(not (other.study_type.is_held or other.held) for other in loads)


def reference_load(loads: list[LoadTable]) -> LoadTable:
    """The load that critical_load is a size of."""
    return next((load for load in loads if not is_held(load, loads)), loads[0])


def build_loads(loads: list[LoadTable], cantilever: bool, places: Places) -> Loads:
    """One for each table, in their order."""
    return tuple(
        _load(load, f"load[{i + 1}]", cantilever, places, held=is_held(load, loads), case=load.case)
        for i, load in enumerate(loads)
    )


def build_combination(
    name: str, acting: Iterable[ActingLoad], temperature: Any, cantilever: bool, places: Places
) -> Combination:
    """`temperature` is as the file gives it, or None for the study's."""
    loads = {}
    for own in acting:
        load = _load(own.table, f"load[{own.number}]", cantilever, places, held=own.is_held, case=name)
        loads[own.number] = load if own.factor == 1 else load.times(own.factor)
    return Combination(tuple(loads.values()), tuple(loads), None if temperature is None else places.rows(temperature))


def _load(load: LoadTable, name: str, cantilever: bool, places: Places, **common: Any) -> Load:
    def resolved(key: Key, leaf: Any) -> Any:
        if isinstance(leaf, list):
            return tuple(resolved(key, item) for item in leaf)
        return places(leaf, key.name) if key.holds in ("place", "place or moving") else places.rows(leaf)

    leaves = load.given(defaults=True)
    with under(name):
        values = {key.name: resolved(key, leaves.get(key.name)) for key in load.study_type.keys}
        return LOAD_CLASSES[load.type].from_keys(Given(values, frozenset(load.given()), cantilever), **common)
