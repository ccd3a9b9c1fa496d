"""Parses the kinds of value that a key takes, each of which may be replaced by a range or by choices."""

import math
import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

from pydantic import GetCoreSchemaHandler, GetJsonSchemaHandler, ValidationInfo
from pydantic_core import CoreSchema, core_schema

from ...models.errors import InputError
from ..parsing.spelling import plain_key, squeezed, suggestion
from ..quantities.parser import parse_quantity
from ..quantities.units import NUMBER, Dimension, Quantity

MAX_CHOICES = 1000


@dataclass(frozen=True, eq=False)
class Range:
    low: Quantity
    high: Quantity
    step: Quantity | None = None
    log: bool = False


@dataclass(frozen=True, eq=False)
class Choices:
    options: tuple[Any, ...]


@dataclass(frozen=True, eq=False)
class Catalogue(Choices):
    """The choice of a catalogue's row, by its label. `unread` are the titles of suspect columns that set nothing."""

    unread: tuple[str, ...] = ()


@dataclass(frozen=True, eq=False)
class CatalogueCells:
    """What the rows of a catalogue give one key, before it is read."""

    catalogue: Catalogue
    cells: tuple[Any, ...] = field(repr=False)


@dataclass(frozen=True, eq=False)
class CatalogueColumn(Choices):
    """A value that follows the row of a catalogue. `places` has, for each row, the place of its value in `options`."""

    catalogue: Catalogue
    places: tuple[int, ...]


@dataclass(frozen=True)
class Bounds:
    test: Callable[[float], bool]
    demand: str


ANY = Bounds(lambda _: True, "")
POSITIVE = Bounds(lambda value: value > 0, "be greater than zero")
NOT_NEGATIVE = Bounds(lambda value: value >= 0, "be zero or more")
FRACTION = Bounds(lambda value: 0 <= value <= 1, 'lie between 0 and 1 (a percentage is written "20 %")')


@dataclass
class Reading:
    """What one reading of a file shares. A range that `same_as` puts in two places is read once, as one variable."""

    bare_is_si: bool
    is_doubly_symmetric: bool = False
    ranges: dict[tuple[int, object], Range | Choices] = field(default_factory=dict)


@dataclass(frozen=True, kw_only=True)
class Kind:
    """Pydantic metadata. With `fixed`, the key takes no range."""

    fixed: bool = False

    def single(self, given: Any, reading: Reading) -> Any:
        raise NotImplementedError

    def single_schema(self) -> dict[str, Any]:
        return {"type": "string"}

    def span(self, table: dict[str, Any], reading: Reading) -> Range | Choices:
        raise InputError("", "takes no min and max; give { choices = [...] }")

    def read(self, given: Any, info: ValidationInfo) -> Any:
        reading: Reading = info.context  # type: ignore[assignment]
        if isinstance(given, CatalogueCells):
            return self._column(given, reading)
        if not isinstance(given, dict):
            return self.single(given, reading)
        if self.fixed:
            raise InputError("", "takes one value, not a range")
        found = self.varying({plain_key(name): value for name, value in given.items()}, reading)
        for value in possible(found):
            self.check(value)
        return reading.ranges.setdefault((id(given), possible(found)), found)

    def _column(self, given: CatalogueCells, reading: Reading) -> Any:
        values: dict[Any, Any] = {}
        for label, cell in zip(given.catalogue.options, given.cells, strict=True):
            try:
                values[cell] = values[cell] if cell in values else self.single(cell, reading)
            except InputError as error:
                raise InputError("", f"in the catalogue's row '{label}', {error.problem}") from None
        places = {value: place for place, value in enumerate(dict.fromkeys(values.values()))}
        if len(places) == 1:
            return next(iter(places))
        if self.fixed:
            raise InputError("", "must be the same in every row of a catalogue; give each of its values a study")
        return CatalogueColumn(tuple(places), given.catalogue, tuple(places[values[cell]] for cell in given.cells))

    def check(self, value: Any) -> None:
        """Raises InputError for a value that the key cannot take."""

    def varying(self, table: dict[str, Any], reading: Reading) -> Range | Choices:
        if "choices" not in table:
            for name in table.keys() - {"min", "max", "step", "log"}:
                raise InputError(name, "unknown key; " + suggestion(name, ("min", "max", "step", "log", "choices")))
            return self.span(table, reading)
        if len(table) > 1 or not isinstance(table["choices"], list) or not 0 < len(table["choices"]) <= MAX_CHOICES:
            raise InputError("choices", f"must stand alone and list 1 to {MAX_CHOICES} values: {{ choices = [a, b] }}")
        options = list(dict.fromkeys(self.single(option, reading) for option in table["choices"]))
        return Choices(tuple(sorted(options) if all(isinstance(option, float) for option in options) else options))

    def __get_pydantic_core_schema__(self, source: Any, handler: GetCoreSchemaHandler) -> CoreSchema:
        return core_schema.with_info_plain_validator_function(self.read)

    def __get_pydantic_json_schema__(self, schema: CoreSchema, handler: GetJsonSchemaHandler) -> dict[str, Any]:
        single = self.single_schema()
        tables: list[dict[str, Any]] = [
            {"choices": {"type": "array", "items": single, "minItems": 1}},
            {"same_as": {"type": "string"}},
        ]
        if isinstance(self, Number):
            tables.append({"min": single, "max": single, "step": single, "log": {"type": "boolean"}})
        ranges = [
            {"type": "object", "properties": table, "required": list(table)[:2], "additionalProperties": False}
            for table in tables
        ]
        facts = {name: fact for name, fact in single.items() if name.startswith("x-")}
        return single if self.fixed else {"anyOf": [single, *ranges]} | facts


@dataclass(frozen=True)
class Number(Kind):
    dimension: Dimension = NUMBER
    bounds: Bounds = ANY
    bare: bool = False

    def quantity(self, given: Any, reading: Reading) -> Quantity:
        return parse_quantity(given, self.dimension, self.bare or reading.bare_is_si)

    def single(self, given: Any, reading: Reading) -> Any:
        value = self.quantity(given, reading)
        self.check(value)
        return value

    def check(self, value: Any) -> None:
        if isinstance(value, Quantity) and not self.bounds.test(value):
            raise InputError("", f"must {self.bounds.demand}, but is {value.unit.show(value)}")

    def single_schema(self) -> dict[str, Any]:
        dimension = self.dimension
        unit = {"x-unit": dimension.example} if dimension.si else {}
        return {"type": ["string", "number"], "title": dimension.name, "x-dimension": dimension.name} | unit

    def span(self, table: dict[str, Any], reading: Reading) -> Range | Choices:
        if not {"min", "max"} <= table.keys():
            raise InputError("", "a range needs both min and max")
        low, high = (self.quantity(table[name], reading) for name in ("min", "max"))
        step = self.quantity(table["step"], reading) if "step" in table else None
        if step is not None and step.unit.zero:
            step = Quantity(step - step.unit.zero, replace(step.unit, zero=0.0))
        log = Flag().single(table.get("log", False), reading)
        if low > high:
            raise InputError("", "min is above max; swap them")
        if log and (step is not None or low <= 0):
            raise InputError("log", "needs min above zero, and no step")
        if low == high:
            return Choices((low,))
        if step is not None:
            if not 1e-9 <= step / (high - low) <= 1 + 1e-9:
                raise InputError("step", "must be greater than zero and at most max - min")
            high = Quantity(low + step * math.floor((high - low) / step + 1e-9), high.unit)
        return Range(low, high, step, log)


@dataclass(frozen=True)
class Word(Kind):
    """One of some keywords. `synonyms` lists each one's other names; `unlike` says why some names are none."""

    words: tuple[str, ...]
    synonyms: Mapping[str, str] = field(default_factory=dict, hash=False)
    unlike: Mapping[str, str] = field(default_factory=dict, hash=False)

    @cached_property
    def _meanings(self) -> dict[str, str]:
        return {squeezed(name): word for word in self.words for name in (*self.synonyms.get(word, "").split(), word)}

    def single(self, given: Any, reading: Reading | None = None) -> str:
        typed = squeezed(given[:100]) if isinstance(given, str) else ""
        if typed in self._meanings:
            return self._meanings[typed]
        problems = (text for names, text in self.unlike.items() if typed in map(squeezed, names.split()))
        problem = next(problems, None) or f"is not known; {suggestion(str(given), self.words, self._meanings)}"
        raise InputError("", f"'{str(given)[:40]}' {problem}")

    def single_schema(self) -> dict[str, Any]:
        return {"enum": list(self.words)}


@dataclass(frozen=True)
class Text(Kind):
    examples: tuple[str, ...] = ()

    def single_schema(self) -> dict[str, Any]:
        return {"type": "string"} | ({"examples": list(self.examples)} if self.examples else {})

    def single(self, given: Any, reading: Reading) -> str:
        if not isinstance(given, str) or not given.strip():
            raise InputError("", "must be text in quotes")
        text = " ".join(given.split())
        if not text.isprintable():
            raise InputError("", "has a character that cannot be printed; remove it")
        return text


@dataclass(frozen=True)
class Flag(Kind):
    fixed: bool = field(default=True, kw_only=True)

    def single(self, given: Any, reading: Reading) -> bool:
        words = {"true": True, "yes": True, "false": False, "no": False}
        if str(given).strip().lower() not in words:
            raise InputError("", "must be true or false")
        return words[str(given).strip().lower()]

    def single_schema(self) -> dict[str, Any]:
        return {"type": "boolean"}


@dataclass(frozen=True)
class Count(Kind):
    least: int
    most: int
    fixed: bool = field(default=True, kw_only=True)

    def single(self, given: Any, reading: Reading) -> int:
        given = without_thousands(given) if isinstance(given, str) and self.most > 1000 else given
        value = given if type(given) is int else parse_quantity(given, NUMBER)
        if value != int(value) or not self.least <= value <= self.most:
            raise InputError("", f"must be a whole number from {self.least} to {self.most}")
        return int(value)

    def single_schema(self) -> dict[str, Any]:
        return {"type": "integer", "minimum": self.least, "maximum": self.most}


def without_thousands(text: str) -> str:
    """For a number that has no decimals."""
    return re.sub(r"\D", "", text) if re.fullmatch(r"[1-9]\d{0,2}([.,]\d{3})+", text.strip()) else text


def possible(value: Any) -> tuple[Any, ...]:
    """Every choice, a range's two ends, or the value itself."""
    if isinstance(value, Range):
        return value.low, value.high
    return value.options if isinstance(value, Choices) else (value,)
