"""The keys of [[load]] and [[brace]], which depend on their `type`."""

from typing import Annotated, Any, Literal, get_args

from pydantic import BeforeValidator, Discriminator, Field, Tag

from ..models.errors import InputError, under
from . import units
from .fields import Force, Fraction, Level, LineLoad, Moment, Plain, Switch, Table, by_shape
from .text import plain_key
from .values import NOT_NEGATIVE, Count, Stiffness, Text, Word


class _LoadTable(Table):
    held: Switch | None = None
    case: Annotated[str, Text(fixed=True)] | None = None


class DistributedTable(_LoadTable):
    type: Literal["distributed"]
    value: LineLoad = 1.0
    height: Level = "centroid"


class PointTable(_LoadTable):
    type: Literal["point"]
    value: Force = 1.0
    at: Fraction = None
    height: Level = "centroid"


class MomentTable(_LoadTable):
    type: Literal["moment"]
    value: Annotated[
        Annotated[list[Moment], Field(min_length=2, max_length=2), Tag("<list>")] | Annotated[Moment, Tag("<one>")],
        Discriminator(by_shape),
    ] = 1.0
    ratio: Plain = None


class AxialTable(_LoadTable):
    type: Literal["axial"]
    value: Force = 1.0
    height: Level = None
    eccentricity: Annotated[
        Annotated[list[Level], Field(min_length=2, max_length=2), Tag("<list>")] | Annotated[Level, Tag("<one>")],
        Discriminator(by_shape),
    ] = None


class SelfWeightTable(_LoadTable):
    type: Literal["self-weight"]
    value: Plain = 1.0


class TipTable(_LoadTable):
    type: Literal["tip"]
    force: Annotated[list[Force], Field(min_length=3, max_length=3)]
    corner: Annotated[int, Count(0, 3)] | None = None


class InPlaneTable(_LoadTable):
    type: Literal["in-plane"]
    nx: LineLoad = 0.0
    ny: LineLoad = 0.0
    nxy: LineLoad = 0.0


LoadTable = DistributedTable | PointTable | MomentTable | AxialTable | SelfWeightTable | TipTable | InPlaneTable
LOAD_TYPES = tuple(get_args(table.model_fields["type"].annotation)[0] for table in get_args(LoadTable))


def typed(types: tuple[str, ...], default: str | None = None) -> BeforeValidator:
    """Spells out the `type` that tells a table's kind."""

    def spelled(given: Any) -> Any:
        if not isinstance(given, dict):
            raise InputError("", f'must be a table with type = "{types[0]}" or the like')
        rest = {key: value for key, value in given.items() if plain_key(key) != "type"}
        kind = next((given[key] for key in given if key not in rest), default)
        if kind is None:
            raise InputError("type", "is missing; use one of: " + ", ".join(types))
        with under("type"):
            return rest | {"type": Word(types).single(kind)}

    return BeforeValidator(spelled)


class LateralBraceTable(Table):
    type: Literal["lateral"] = "lateral"
    at: Fraction
    height: Level = "centroid"
    stiffness: Annotated[Any, Stiffness(units.LINE_LOAD, NOT_NEGATIVE)] = None


class TorsionalBraceTable(Table):
    type: Literal["torsional"]
    at: Fraction
    stiffness: Annotated[Any, Stiffness(units.MOMENT, NOT_NEGATIVE)] = None


BraceTable = LateralBraceTable | TorsionalBraceTable
BRACE_TYPES = ("lateral", "torsional")
