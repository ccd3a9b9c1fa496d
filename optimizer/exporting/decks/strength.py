"""The strength of the crooked member by CalculiX, with the worst signs of its imperfections."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import product

import numpy as np

from ...models.batch import Array
from .calculix import solved
from .cards import Cards
from .failure import Plies
from .imperfections import Imperfection, bows, wave
from .model import ShellModel
from .nonlinear import Reached, followed

# Two crooked models are mirror images if sorting their strains takes away all but this share of their difference.
_MIRRORED = 0.02
# Below this share of the expected strength the load steps are too long to say where a ply fails.
_WELL_BELOW = 0.7


@dataclass(frozen=True, eq=False)
class Crooked:
    """A model with one choice of imperfections. `imperfections` are their offsets, each (nodes, 3), m.

    Above the load factor `unprovoked` lies a mode that no imperfection has the shape of.
    """

    model: ShellModel
    imperfections: list[Array]
    bow: float = 0.0
    local: float = 0.0
    unprovoked: float = np.inf

    @property
    def offsets(self) -> Array:
        return sum(self.imperfections, np.zeros_like(self.model.points))


def choices(model: ShellModel, critical: float) -> list[Crooked]:
    """Each bow and the wave with each of their signs, less the mirror images. `critical` is the lowest load factor."""
    if critical == np.inf:
        return [Crooked(model, [])]
    local = wave(model, critical)
    found = [crooked for bow in bows(model, critical) for crooked in _signed(model, bow, local)]
    found = found or list(_signed(model, None, local))
    if len(found) == 1:
        return found
    distinct: list[tuple[Crooked, Array]] = []
    for crooked in found:
        strains = _first_strains(crooked)
        if not any(_are_mirrored(strains, other) for _, other in distinct):
            distinct.append((crooked, strains))
    return [crooked for crooked, _ in distinct]


def weakest(candidates: list[Crooked], expected: float) -> tuple[Crooked, Reached]:
    """`expected` only sets the load steps."""
    worst = candidates[0], followed(candidates[0].model, candidates[0].imperfections, expected)
    for crooked in candidates[1:]:
        reached = followed(crooked.model, crooked.imperfections, expected, enough=worst[1].factor)
        if reached.factor < worst[1].factor:
            worst = crooked, reached
    crooked, reached = worst
    return weakest([crooked], reached.factor) if 0 < reached.factor < _WELL_BELOW * expected else worst


def _signed(model: ShellModel, bow: Imperfection | None, local: Imperfection | None) -> Iterator[Crooked]:
    given = [own for own in (bow, local) if own and own.size]
    unprovoked = min(
        (imperfection.factor for imperfection in (bow, local) if imperfection and not imperfection.size), default=np.inf
    )
    for signs in product((1, -1), repeat=len(given)):
        imperfections = [sign * imperfection.offsets for sign, imperfection in zip(signs, given, strict=True)]
        yield Crooked(model, imperfections, bow.size if bow else 0.0, local.size if local else 0.0, unprovoked)


def _first_strains(crooked: Crooked) -> Array:
    """Along the plies, in a linear run under the loads as given."""
    model = crooked.model
    cards = Cards(replace(model, points=model.points + crooked.offsets), 1.0)
    step = ["*STEP", "*STATIC", *cards.loads(0, 1), "*EL PRINT,ELSET=SHELLS", "ME", "*END STEP", ""]
    (table,) = solved("\n".join([*cards.definition(), *step]))
    return np.concatenate([strains[..., 0].ravel() for strains in Plies(model).strains(table)])


def _are_mirrored(first: Array, second: Array) -> bool:
    return bool(np.linalg.norm(np.sort(first) - np.sort(second)) <= _MIRRORED * np.linalg.norm(first - second))
