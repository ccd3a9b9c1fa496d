"""Declares the keys of [[load]], which depend on their `type`. Each kind of load declares its own: see models/loads."""

from functools import reduce
from keyword import iskeyword
from operator import or_
from types import GenericAlias
from typing import TYPE_CHECKING, Annotated, Any, Literal

from pydantic import Field, create_model

from ...models import loads
from ...models.loads.keys import Key, LoadType
from ..builders.places import Place
from ..quantities import units
from .fields import REQUIRED, Coordinate, Label, Level, Position, Switch, Table, key, one_or_list, typed
from .values import NOT_NEGATIVE, Count, Number, Word

MAX_LOADS = 50
QUANTITIES = {
    "number": units.NUMBER,
    "force": units.FORCE,
    "line load": units.LINE_LOAD,
    "moment": units.MOMENT,
    "pressure": units.Dimension("a pressure", units.STRESS.powers, "Pa", "kPa", (10, 1e7)),
    "length": units.SPAN,
}
_VALUES: dict[str, Any] = {name: Annotated[Any, Number(dimension)] for name, dimension in QUANTITIES.items()} | {
    "size": Annotated[Any, Number(units.SECTION_SIZE, NOT_NEGATIVE)],
    "place": Position,
    "place or moving": Annotated[Any, Place(word="moving")],
    "height": Level,
    "offset": Coordinate,
    "corner": Annotated[int, Count(0, 3)] | None,
    "switch": Switch | None,
}
# Lists and messages start with the commonest types.
_FIRST = ("distributed", "point", "moment", "axial", "self-weight")
LOAD_CLASSES = {kind.study_type.name: kind for kind in loads.Load.study_types()}
LOAD_TYPES = tuple(dict.fromkeys([*_FIRST, *LOAD_CLASSES]))


class LoadTable(Table):
    """The keys that every load has."""

    held: Switch | None = key("Keep it as given while the others scale. Default: only self-weight is held.")
    case: Label | None = key("Its load case. With none, it acts in all.", also="load_case")
    type: str

    @property
    def study_type(self) -> LoadType:
        return LOAD_CLASSES[self.type].study_type


def _field(own: Key) -> tuple[Any, Any]:
    holds = own.holds
    kind: Any = _VALUES[holds] if isinstance(holds, str) else Annotated[Any, Word(tuple(holds), dict(holds))]
    if own.count and own.may_be_one:
        kind = one_or_list(kind, *own.count)
    elif own.count:
        kind = Annotated[GenericAlias(list, kind), Field(min_length=own.count[0], max_length=own.count[1])]
        kind = kind | None if own.default is None else kind
    return kind, key(own.text, own.default, also=own.also, name=own.name if iskeyword(own.name) else None)


def _table(kind: LoadType) -> type[LoadTable]:
    fields: dict[str, Any] = {"type": (Literal[kind.name], key(kind.text, REQUIRED))}
    fields |= {own.name + "_" * iskeyword(own.name): _field(own) for own in kind.keys}
    name = kind.name.title().replace("-", "") + "Table"
    # It is entered in the module, so that a study can be pickled for a worker.
    globals()[name] = table = create_model(name, __base__=LoadTable, __module__=__name__, __doc__=kind.text, **fields)
    return table


_TYPES = [LOAD_CLASSES[name].study_type for name in LOAD_TYPES]
_UNLIKE_LOADS = {"tension": 'is not a type; write type = "axial" with a negative value'}
_WORDS = Word(LOAD_TYPES, {kind.name: kind.synonyms for kind in _TYPES if kind.synonyms}, _UNLIKE_LOADS)

if TYPE_CHECKING:
    Load = LoadTable
else:
    Load = Annotated[reduce(or_, map(_table, _TYPES)), Field(discriminator="type"), typed(_WORDS)]
