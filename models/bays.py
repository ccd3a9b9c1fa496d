"""Many flat plates, sized together. All bays of all designs are solved as one batch of panels."""

from collections import defaultdict
from collections.abc import Callable, Collection, Iterator, Sequence
from dataclasses import dataclass, fields, replace
from functools import cached_property
from itertools import compress
from typing import Any

import numpy as np

from .batch import Array, take, vector
from .cases import Case
from .design import Design
from .errors import InputError
from .loads import InPlane
from .member import Member
from .members import Panel
from .responses import CANNOT_BUCKLE, FAILS_FIRST, OVERSTRAINED, WEAKER, Responses, tidied
from .solution import Solution
from .strength.result import Strength
from .supports import Skin
from .theories import Solver
from .walls import Wall

MAX_BAYS = 200


@dataclass(frozen=True, eq=False)
class BayLoad(InPlane):
    """One bay's edge loads. No bay stands for the rest, so a load of the whole is a plain factor."""

    @property
    def size(self) -> Array:
        return np.ones(1)


@dataclass(frozen=True, eq=False)
class Bays(Member):
    """Simply supported `plates` by name. A design of them has one `BayLoad` for each, in their order."""

    plates: dict[str, Panel]

    def __post_init__(self) -> None:
        if not 0 < len(self.plates) <= MAX_BAYS:
            raise InputError("bay", f"a study takes 1 to {MAX_BAYS} bays")

    @cached_property
    def walls(self) -> dict[str, Wall]:  # type: ignore[override]
        return {name: plate.wall for name, plate in self.plates.items()}

    @property
    def pieces(self) -> tuple[Member, ...]:
        return tuple(self.plates.values())

    @property
    def skin(self) -> Skin:  # type: ignore[override]
        return next(iter(self.plates.values())).skin


def responses_of(
    design: Design, solutions: dict[str, Solution] | None = None, spared: Collection[str] = ()
) -> Responses:
    """Of any design."""
    return BayResponses(design, spared) if isinstance(design.member, Bays) else Responses(design, solutions, spared)


def governing_part(design: Design) -> Design:
    """Of one design of bays, the plate that buckles first. Any other design is one part."""
    if not isinstance(design.member, Bays):
        return design
    place = int(BayResponses(design).weakest[0])
    return replace(design, member=list(design.member.plates.values())[place], loads=(design.loads[place],))


def panel_batches(design: Design) -> list[tuple[list[int], Design]]:
    """The places of the bays whose walls differ only in their numbers, and their plates as one batch, bay by bay."""
    assert isinstance(design.member, Bays)
    plates, alike = list(design.member.plates.values()), defaultdict(list)
    for place, plate in enumerate(plates):
        alike[_makeup(plate.wall)].append(place)
    batches = []
    for places in alike.values():
        parts = [(plates[place], design.loads[place], design.settings) for place in places]
        plate, load, settings = (_joined(part, design.size) for part in zip(*parts, strict=True))
        batches.append((places, Design(plate, (load,), design.theory, settings=settings)))
    return batches


class BayResponses(Responses):
    """Loads are those of the weakest bay; mass and cost are those of all."""

    def __init__(self, design: Design, spared: Collection[str] = ()) -> None:
        self.design, self.cases = design, {}
        self._batches = [(places, Responses(panels, spared=spared)) for places, panels in panel_batches(design)]

    @property
    def solvers(self) -> dict[str, Solver]:
        return self._batches[0][1].solvers

    def least(self, quantity: Callable[[Case], Array]) -> Array:
        return np.asarray(self.by_bay(lambda bay: bay.least(quantity)).min(axis=0))

    def by_bay(self, quantity: Callable[[Responses], Array]) -> Array:
        """A quantity of a batch of panels, (n, ...), as (bays, n, ...)."""
        size = self.design.size
        found: dict[int, Array] = {}
        for places, responses in self._batches:
            values = quantity(responses)
            values = np.broadcast_to(values, (len(places) * size, *values.shape[1:]))
            found |= dict(zip(places, values.reshape(len(places), size, *values.shape[1:]), strict=True))
        return np.array([found[place] for place in sorted(found)])

    @cached_property
    def bay_factors(self) -> dict[str, Array]:
        """Each bay's load factor, (n,)."""
        return dict(zip(self.design.member.walls, self.by_bay(lambda bay: bay.load_factor), strict=True))

    @cached_property
    def weakest(self) -> Array:
        """The place of the bay that buckles first, (n,)."""
        return np.asarray(np.argmin(list(self.bay_factors.values()), axis=0))

    @cached_property
    def solutions(self) -> dict[str, Solution]:
        """The modes are those of the weakest bay."""
        factors = self.by_bay(lambda bay: bay.solutions[""].factors["local"])
        names = list(self.design.member.walls)
        details = [{"mode_detail": f"bay {names[place]}"} for place in self.weakest.tolist()]
        return {"": Solution({"local": factors[self.weakest, np.arange(self.design.size)]}, details=details)}

    @cached_property
    def mass(self) -> Array:
        return tidied(self.by_bay(lambda bay: bay.mass).sum(axis=0))

    @cached_property
    def cost(self) -> Array:
        return tidied(self.by_bay(lambda bay: bay.cost).sum(axis=0))

    @cached_property
    def strengths(self) -> list[tuple[str, Strength]] | None:
        if not all(bays.strengths for _, bays in self._batches):
            return None
        names, found = list(self.design.member.walls), self.by_bay(lambda bay: np.array(bay.strengths, dtype=object))
        weakest = self.by_bay(lambda bay: bay.strength_factor).argmin(axis=0).tolist()
        own = (found[place, row, 1] for row, place in enumerate(weakest))
        return [
            ("", replace(s, detail=f"bay {names[place]}: {s.detail}")) for s, place in zip(own, weakest, strict=True)
        ]

    @cached_property
    def estimated_failure_factor(self) -> Array:
        return self.failure_factor

    @cached_property
    def deflection(self) -> Array:
        return np.full(self.design.size, np.nan)

    @cached_property
    def warnings(self) -> dict[str, Array]:
        """Those of the bays, each with the bays' names; but some compare the loads of the whole."""
        whole = CANNOT_BUCKLE, FAILS_FIRST, OVERSTRAINED, WEAKER
        texts = dict.fromkeys(text for _, bays in self._batches for text in bays.warnings if text not in whole)
        return self.load_warnings | {named: rows for text in texts for named, rows in self._naming_bays(text)}

    def _naming_bays(self, warning: str) -> Iterator[tuple[str, Array]]:
        concerned = self.by_bay(lambda bay: bay.warnings.get(warning, np.zeros(1, dtype=bool))).T
        for bays in np.unique(concerned[concerned.any(axis=1)], axis=0):
            names = list(compress(self.design.member.walls, bays))
            label = f"Bay {names[0]}" if len(names) == 1 else "Every bay" if bays.all() else f"Bays {', '.join(names)}"
            yield f"{label}: {warning}", np.all(concerned == bays, axis=1)


def _makeup(wall: Any) -> object:
    """Equal for walls that differ only in their numbers."""
    values = (getattr(wall, field.name) for field in fields(wall))
    return type(wall), *(value for value in values if not isinstance(value, float | np.ndarray))


def _joined(models: Sequence[Any], size: int) -> Any:
    """Models of one makeup, each of `size` designs, as one batch: all designs of the first, then of the next."""
    first = models[0]
    if all(model is first for model in models):
        return take(first, np.tile(np.arange(size), len(models)))
    if isinstance(first, float | np.ndarray):
        arrays = (model if np.ndim(model) > 1 else vector(model) for model in models)
        return np.concatenate([np.broadcast_to(array, (size, *array.shape[1:])) for array in arrays])
    if not hasattr(first, "__dataclass_fields__"):
        return take(first, np.tile(np.arange(size), len(models)))
    return replace(
        first, **{f.name: _joined([getattr(model, f.name) for model in models], size) for f in fields(first) if f.init}
    )
