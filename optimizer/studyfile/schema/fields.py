"""Defines the base class of the schema's tables, and how a key declares its help and its synonyms."""

from collections.abc import Iterable, Iterator
from functools import cache
from types import GenericAlias
from typing import Annotated, Any, ClassVar

from pydantic import BaseModel, BeforeValidator, ConfigDict, Discriminator, Field, Tag, WithJsonSchema, model_validator

from ...models.errors import InputError, under
from ...models.library import LIBRARY
from ..builders.places import Place
from ..parsing.spelling import plain_key, squeezed, suggestion
from ..quantities import units
from .special_values import Height
from .values import FRACTION, NOT_NEGATIVE, POSITIVE, Bounds, Flag, Number, Text, Word

Span = Annotated[Any, Number(units.SPAN, POSITIVE)]
Size = Annotated[Any, Number(units.SECTION_SIZE, POSITIVE)]
Thickness = Annotated[Any, Number(units.THICKNESS, POSITIVE)]
Coordinate = Annotated[Any, Number(units.LENGTH)]
LineLoad = Annotated[Any, Number(units.LINE_LOAD)]
Plain = Annotated[Any, Number()]
Ratio = Annotated[Any, Number(bounds=POSITIVE)]
Fraction = Annotated[Any, Number(bounds=FRACTION)]
Index = Annotated[Any, Number(bounds=NOT_NEGATIVE)]
Position = Annotated[Any, Place()]
Temperature = Annotated[Any, Number(units.TEMPERATURE, Bounds(lambda kelvin: kelvin > 0, "lie above absolute zero"))]
Name = Annotated[Any, Text(tuple(LIBRARY))]
"""A material's."""
Label = Annotated[str, Text(fixed=True)]
Level = Annotated[Any, Height()]
Switch = Annotated[bool, Flag()]
Unparsed = Annotated[Any, WithJsonSchema({"type": ["string", "number"]})]
"""A value whose dimension depends on other keys."""

TableRows = Annotated[Any, WithJsonSchema({"type": ["string", "array", "object"], "items": {"type": "object"}})]
"""A CSV file's name, or its rows as a list of tables. They are read before the study is checked."""

REQUIRED: Any = ...


def key(
    text: str, default: Any = None, *, also: str = "", sections: Iterable[str] = (), name: str | None = None
) -> Any:
    """Declares a key. `also` lists the trade's other names for it; `sections`, those that it is limited to.

    `name` is the key in the file, where that is a keyword of Python.
    """
    extra: dict[str, Any] = {"x-synonyms": also.split(), "x-sections": list(sections)}
    return Field(default, alias=name, description=text, json_schema_extra={fact: v for fact, v in extra.items() if v})


def listed(given: Any) -> Any:
    return given if isinstance(given, list) else [given]


def _by_shape(given: Any) -> str:
    return "<list>" if isinstance(given, list) else "<one>"


def one_or_list(kind: Any, least: int, most: int, item: Any = None) -> Any:
    """The type of a key that takes one value of `kind`, or a list of them (or of `item`)."""
    several: Any = Annotated[GenericAlias(list, item or kind), Field(min_length=least, max_length=most), Tag("<list>")]
    return Annotated[several | Annotated[kind, Tag("<one>")], Discriminator(_by_shape)]


def typed(types: Word, default: str | None = None) -> BeforeValidator:
    """Spells out the `type` that tells a table's kind."""

    def spelled(given: Any) -> Any:
        if not isinstance(given, dict):
            raise InputError("", f'must be a table with type = "{types.words[0]}" or the like')
        rest = {name: value for name, value in given.items() if plain_key(name) != "type"}
        kind = next((given[name] for name in given if name not in rest), default)
        if kind is None:
            raise InputError("type", "is missing; use one of: " + ", ".join(types.words))
        with under("type"):
            return rest | {"type": types.single(kind)}

    return BeforeValidator(spelled)


class Table(BaseModel):
    """Takes its keys in any case and spelling, and by their synonyms; refuses unknown ones with a suggestion."""

    model_config = ConfigDict(extra="forbid", frozen=True)
    unlike: ClassVar[dict[str, str]] = {}
    """What to say of keys, listed with spaces between, that are no synonyms of any."""

    @model_validator(mode="before")
    @classmethod
    def _known_keys(cls, given: Any) -> Any:
        if not isinstance(given, dict):
            raise InputError("", "must be a table with keys such as " + ", ".join(list(cls.model_fields)[:3]))
        return cls.respelled(given)

    @classmethod
    def respelled(cls, given: dict[str, Any]) -> dict[str, Any]:
        table = {}
        for typed, value in given.items():
            name = cls.meanings().get(squeezed(typed))
            if name is None:
                advice = next((text for keys, text in cls.unlike.items() if squeezed(typed) in keys.split()), None)
                raise InputError(
                    typed[:60], advice or "unknown key; " + suggestion(typed, cls.documented(), cls.meanings())
                )
            if name in table:
                raise InputError(name, "is given twice; remove one")
            table[name] = value
        return table

    @classmethod
    @cache
    def documented(cls) -> dict[str, str]:
        """Each key of the file, with the attribute that holds it."""
        return {field.alias or name: name for name, field in cls.model_fields.items() if field.description}

    @classmethod
    def declared(cls, name: str, fact: str) -> list[str]:
        """The key's "synonyms" or "sections"."""
        extra: Any = cls.model_fields[cls.documented()[name]].json_schema_extra or {}
        return list(extra.get(f"x-{fact}", ()))

    @classmethod
    @cache
    def meanings(cls) -> dict[str, str]:
        """The key that each squeezed spelling stands for."""
        names = cls.documented()
        return {squeezed(word): name for name in names for word in (*cls.declared(name, "synonyms"), name)}

    @classmethod
    def kinds(cls) -> Iterator[type["Table"]]:
        for kind in cls.__subclasses__():
            yield from (kind, *kind.kinds())

    def given(self, defaults: bool = False) -> dict[str, Any]:
        keys = self.documented().items()
        values = ((key, getattr(self, name)) for key, name in keys if defaults or name in self.model_fields_set)
        return {name: value for name, value in values if value is not None}
