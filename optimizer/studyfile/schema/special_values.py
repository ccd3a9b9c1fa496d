"""Parses the values that have forms of their own: heights, stiffnesses, imperfections, counts and lay-ups."""

import re
from dataclasses import dataclass
from typing import Any

from pydantic import ValidationInfo

from ...models.errors import InputError
from ..quantities.parser import parse_quantity
from ..quantities.units import LENGTH, NUMBER, THICKNESS, Dimension, Quantity
from .values import NOT_NEGATIVE, Bounds, Choices, Number, Range, Reading, Text, Word, without_thousands

# An imperfection of over a tenth of the size is another shape, not an imperfection.
_LEAST_DIVISOR = 10
_ESCAPES = {"\b": r"\b", "\t": r"\t", "\r": r"\r"}


@dataclass(frozen=True)
class Magnitude(Number):
    """Data sheets give a compressive strength with either sign."""

    def single(self, given: Any, reading: Reading) -> Any:
        value = self.quantity(given, reading)
        return Quantity(-value, value.unit) if value < 0 else super().single(given, reading)


_HEIGHTS = Word(
    ("top", "middle", "centroid", "shear-center", "bottom"),
    {"top": "top_flange", "middle": "center mid_depth mid_height", "bottom": "bottom_flange"},
)
CENTRAL_HEIGHTS = ("middle", "shear-center")


@dataclass(frozen=True)
class Height(Number):
    dimension: Dimension = LENGTH

    def single(self, given: Any, reading: Reading) -> Any:
        if not (isinstance(given, str) and given.strip()[:1].isalpha()):
            return super().single(given, reading)
        name = _HEIGHTS.single(given)
        return "centroid" if reading.is_doubly_symmetric and name in CENTRAL_HEIGHTS else name

    def single_schema(self) -> dict[str, Any]:
        return super().single_schema() | {"x-words": list(_HEIGHTS.words)}


@dataclass(frozen=True)
class Stiffness(Number):
    """A brace's. That of a continuous one has the dimension `per_length`."""

    per_length: Dimension | None = None

    def read(self, given: Any, info: ValidationInfo) -> Any:
        if self.per_length and (info.data or {}).get("at") == "continuous":
            return Stiffness(self.per_length, self.bounds).read(given, info)
        return super().read(given, info)

    def single(self, given: Any, reading: Reading) -> Any:
        return "rigid" if str(given).strip().lower() == "rigid" else super().single(given, reading)

    def single_schema(self) -> dict[str, Any]:
        return super().single_schema() | {"x-words": ["rigid"]}


@dataclass(frozen=True)
class ImperfectionSize(Number):
    """A length, or text such as L/1000 for a share of the size that `letter` stands for."""

    dimension: Dimension = THICKNESS
    bounds: Bounds = NOT_NEGATIVE
    letter: str = ""

    def single(self, given: Any, reading: Reading) -> Any:
        if not (isinstance(given, str) and given.strip()[:1].isalpha()):
            return super().single(given, reading)
        size, _, parts = given.partition("/")
        if size.strip().lower() != self.letter.lower() or not parts:
            raise InputError(
                "", f"'{given[:40]}' cannot be read; write it like \"{self.letter}/500\", as a length, or 0"
            )
        divisor = parse_quantity(without_thousands(parts), NUMBER)
        if divisor < _LEAST_DIVISOR:
            raise InputError("", f"must be a small share: at most {self.letter}/{_LEAST_DIVISOR}")
        return f"{self.letter}/{divisor:.12g}"


@dataclass(frozen=True, init=False)
class Whole(Number):
    """A count that may be free. Its range steps by one, unless it says otherwise."""

    def __init__(self, least: int, most: int) -> None:
        demand = f"be a whole number from {least} to {most}"
        super().__init__(bounds=Bounds(lambda value: value == int(value) and least <= value <= most, demand))

    def span(self, table: dict[str, Any], reading: Reading) -> Range | Choices:
        found = super().span({"step": 1} | table, reading)
        if isinstance(found, Range) and found.step is not None and not found.step.is_integer():
            raise InputError("step", "must be a whole number")
        return found

    def single_schema(self) -> dict[str, Any]:
        return {"type": "integer", "x-dimension": "a count"}


@dataclass(frozen=True)
class LayupText(Text):
    """Lay-up notation, or a list of the plies."""

    examples: tuple[str, ...] = ("[0/±45/90]s", "[al/0_2/90]s", "[?_6]s", "[?_{2..8}]s", "GLARE 3-3/2-0.4")

    def single(self, given: Any, reading: Reading) -> str:
        if isinstance(given, list) and given and all(type(ply) in (int, float, str) for ply in given):
            plies = [ply if isinstance(ply, str) else f"{ply:.12g}" if abs(ply) < 1e9 else "inf" for ply in given]
            given = plies[0] if len(plies) == 1 and "[" in plies[0] else f"[{'/'.join(plies)}]T"
        if isinstance(given, str):
            # In double quotes, LaTeX's \bar, \text and \rm begin with what reads as an escape.
            given = re.sub(r"\x08(?=ar\{|f\b)|\t(?=ext)|\r(?=m\b|ight)", lambda m: _ESCAPES[m[0]], given)
        return super().single(given, reading)

    def single_schema(self) -> dict[str, Any]:
        return super().single_schema() | {"type": ["string", "array"], "items": {"type": ["number", "string"]}}
