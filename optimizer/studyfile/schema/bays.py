"""Declares the keys of [[bay]]."""

from typing import Annotated, Any

from pydantic import BeforeValidator, Field, WithJsonSchema

from ...models.bays import MAX_BAYS
from .fields import REQUIRED, Label, LineLoad, Size, key, listed
from .walls import WallTable

BAYS = "bays"
"""The section's name."""


def _spelled(given: Any) -> Any:
    """Bays are often just numbered."""
    return str(given) if type(given) is int else given


BayName = Annotated[Label, BeforeValidator(_spelled), WithJsonSchema({"type": ["string", "integer"]})]


class BayTable(WallTable):
    """One flat, simply supported plate. Its wall keys override those of [walls]."""

    name: BayName | None = key("What results and touches call it. Default: its number, from 1.")
    length: Size = key("Along x.", REQUIRED)
    width: Size = key("Along y.", REQUIRED)
    nx: LineLoad = key("Force per width along x; positive is compression.", 0.0)
    ny: LineLoad = key("Force per length along y; positive is compression.", 0.0)
    nxy: LineLoad = key("Shear flow.", 0.0)
    touches: Annotated[list[BayName], Field(max_length=MAX_BAYS), BeforeValidator(listed)] = key(
        "The names of its neighbours. One of each pair need name the other.", [], also="neighbours neighbors"
    )


OF_A_BAY = tuple(name for name in BayTable.model_fields if name not in WallTable.model_fields)
"""Its keys that do not describe its wall."""
