"""Builds a few sample designs when a study is read, so that one which cannot be built is refused at once."""

from collections.abc import Callable, Mapping

import numpy as np

from ...models.batch import Array
from ...models.bays import responses_of
from ...models.design import Design
from ...models.errors import InputError, UnbuildableError
from ...models.loads import actions_of
from ...models.response_table import RESPONSES
from ...models.responses import Responses
from .variables import Space

# Where no corner of the space can be built, so many designs are drawn from it before the study is refused.
_DRAWS = 300


def built_samples(space: Space, design: Callable[[Array], Design]) -> list[Responses]:
    """Values that do not fit together cost only the designs that have them."""
    found, errors = [], []

    def attempt(x: Array) -> None:
        try:
            found.append(responses_of(design(x)))
        except InputError as error:
            # A load may pass through zero within its range.
            if not isinstance(error, UnbuildableError) and error.key != "load":
                raise
            errors.append(error)

    for x in np.unique(space.samples(), axis=0) if len(space) else np.zeros((1, 0)):
        attempt(x)
    for x in space.drawn(_DRAWS) if len(space) and not found else ():
        attempt(x)
        if found:
            break
    if not found:
        raise errors[0]
    return found


def check_needs(keys: Mapping[str, str], samples: list[Responses]) -> None:
    """`keys` has each response that the study names, with the key that names it."""
    members = [sample.design.member for sample in samples]
    for name, key in keys.items():
        needs = RESPONSES[name].needs
        is_pressed = name == "deflection" and actions_of(samples[0].design.loads).pressures
        if needs == "axis" and members[0].is_panel and not is_pressed:
            raise InputError(key, f"a plate under edge loads has no {name}; remove it")
        for material in (layer.material for member in members for wall in member.all_walls for layer in wall.layers()):
            if needs == "prices" and material.cost is None:
                raise InputError(
                    f"materials.{material.name}.cost", f"is missing, and {name} needs it; give the price per kg"
                )
            if needs == "strengths" and not material.has_strength:
                raise InputError(
                    f"materials.{material.name}",
                    f"has no strength, and {name} needs one; give yield_strength for a metal, "
                    "and Xt, Xc, Yt, Yc and S or strain_limits for a ply",
                )
