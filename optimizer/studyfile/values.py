"""The kinds of value that a key takes, each of which may be replaced by a range."""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Any

from pydantic import GetCoreSchemaHandler, GetJsonSchemaHandler, ValidationInfo
from pydantic_core import CoreSchema, core_schema

from ..models.errors import InputError
from .text import plain_key, suggestion
from .units import LENGTH, NUMBER, Dimension, Quantity, parse_quantity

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
    """What one reading of a file shares. A range that stands in two places is read once, and so is one variable."""

    bare_is_si: bool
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
        if not isinstance(given, dict):
            return self.single(given, reading)
        if self.fixed:
            raise InputError("", "takes one value, not a range")
        key = (id(given), getattr(self, "dimension", None))
        if key not in reading.ranges:
            reading.ranges[key] = self._varying({plain_key(name): v for name, v in given.items()}, reading)
        found = reading.ranges[key]
        for value in (found.low, found.high) if isinstance(found, Range) else found.options:
            self.check(value)
        return found

    def check(self, value: Any) -> None:
        """Raises InputError for a value that the key cannot take."""

    def _varying(self, table: dict[str, Any], reading: Reading) -> Range | Choices:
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
        return single if self.fixed else {"anyOf": [single, *ranges]}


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
        return {"type": ["string", "number"], "title": self.dimension.name}

    def span(self, table: dict[str, Any], reading: Reading) -> Range | Choices:
        if not {"min", "max"} <= table.keys():
            raise InputError("", "a range needs both min and max")
        low, high = (self.quantity(table[name], reading) for name in ("min", "max"))
        step = self.quantity(table["step"], reading) if "step" in table else None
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
    """One of some keywords. `aliases` are other spellings."""

    words: tuple[str, ...]
    aliases: Mapping[str, str] = field(default_factory=dict, hash=False)

    def single(self, given: Any, reading: Reading | None = None) -> str:
        known = {plain_key(word): word for word in self.words} | dict(self.aliases)
        if not isinstance(given, str) or plain_key(given) not in known:
            raise InputError("", f"'{str(given)[:40]}' is not known; {suggestion(str(given), self.words)}")
        return known[plain_key(given)]

    def single_schema(self) -> dict[str, Any]:
        return {"enum": list(self.words)}


HEIGHTS = Word(("top", "centroid", "bottom"), dict.fromkeys(("center", "middle", "shear_center"), "centroid"))


@dataclass(frozen=True)
class Height(Number):
    dimension: Dimension = LENGTH

    def single(self, given: Any, reading: Reading) -> Any:
        named = isinstance(given, str) and given.strip()[:1].isalpha()
        return HEIGHTS.single(given) if named else super().single(given, reading)


@dataclass(frozen=True)
class Stiffness(Number):
    def single(self, given: Any, reading: Reading) -> Any:
        return "rigid" if str(given).strip().lower() == "rigid" else super().single(given, reading)


@dataclass(frozen=True)
class Text(Kind):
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
        value = given if type(given) is int else parse_quantity(given, NUMBER)
        if value != int(value) or not self.least <= value <= self.most:
            raise InputError("", f"must be a whole number from {self.least} to {self.most}")
        return int(value)

    def single_schema(self) -> dict[str, Any]:
        return {"type": "integer", "minimum": self.least, "maximum": self.most}


def possible(value: Any) -> tuple[Any, ...]:
    """Every choice, a range's two ends, or the value itself."""
    if isinstance(value, Range):
        return value.low, value.high
    return value.options if isinstance(value, Choices) else (value,)
