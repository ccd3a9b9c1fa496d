"""Converts places along the member, which a file gives as x/L or as a length, to x/L."""

import re
from dataclasses import dataclass
from typing import Any

import numpy as np

from ...models.batch import Values
from ...models.errors import InputError, UnbuildableError
from ..design_space.variables import Rows
from ..parsing.spelling import squeezed, suggestion
from ..quantities import units
from ..quantities.parser import parse_quantity
from ..quantities.units import Quantity
from ..schema.values import FRACTION, Choices, Number, Range, Reading, possible

_SHARE_OF_SPAN = re.compile(r"(\d*\.?\d+)? ?[*·×]? ?L(?: ?/ ?([1-9]\d*))?")
_NAMED = {"midspan": 0.5, "middle": 0.5, "start": 0.0, "end": 1.0, "tip": 1.0}
# A length that differs from the member's by rounding alone is its end.
_ROUNDING = 1e-9


def is_length(leaf: Any) -> bool:
    return any(isinstance(v, Quantity) and v.unit.label not in ("", "%", "percent") for v in possible(leaf))


def is_place(path: tuple[str | int, ...]) -> bool:
    names = [part for part in path if isinstance(part, str)]
    return (
        bool(names)
        and names[-1] in ("at", "from", "to", "depth_at", "width_at", "diameter_at")
        and "points" not in names
    )


@dataclass(frozen=True)
class Place(Number):
    """A bare number is x/L, also where the file's units are SI. `word` may stand in place of either."""

    word: str | None = None

    def single(self, given: Any, reading: Reading) -> Any:
        if self.word and isinstance(given, str) and squeezed(given) == self.word:
            return self.word
        return super().single(given, reading)

    def quantity(self, given: Any, reading: Reading) -> Quantity:
        text = given.strip() if isinstance(given, str) else ""
        if share := _SHARE_OF_SPAN.fullmatch(text[:40]):
            return Quantity(float(share[1] or 1) / int(share[2] or 1))
        if squeezed(text) in _NAMED:
            return Quantity(_NAMED[squeezed(text)])
        if text[:1].isalpha():
            advice = suggestion(text, [self.word or "mid-span"])
            advice = advice if advice.endswith("?") else 'give x/L, or a length such as "1.5 m"'
            raise InputError("", f"'{text[:40]}' is not a place; {advice}")
        has_unit = re.search(r"""[^\W\deE]|['"′″’”]""", text.removesuffix("percent"))
        return parse_quantity(given, units.SPAN if has_unit else units.NUMBER)

    def check(self, value: Any) -> None:
        if isinstance(value, Quantity) and not (value >= 0 if is_length(value) else FRACTION.test(value)):
            problem = 'must lie between 0 and 1 as x/L, or be a length from the start such as "1.5 m"'
            raise InputError("", f"{problem}, but is {value.unit.show(value)}")

    def varying(self, table: dict[str, Any], reading: Reading) -> Range | Choices:
        found = super().varying(table, reading)
        values = [*possible(found), *([found.step] if isinstance(found, Range) else [])]
        if self.word and self.word in values:
            raise InputError("choices", f"cannot have '{self.word}' among them; write two studies")
        if len({is_length(value) for value in values if value}) > 1:
            raise InputError("", "mixes x/L and lengths; give all of its values in one way")
        return found

    def single_schema(self) -> dict[str, Any]:
        words = {"x-words": [self.word]} if self.word else {}
        return {"type": ["string", "number"], "title": "x/L, or a length", "x-dimension": "a place"} | words


@dataclass(frozen=True)
class Places:
    """Turns the file's places into x/L for some designs. `length` is None where no key gives it."""

    rows: Rows
    length: Values | None

    def __call__(self, leaf: Any, key: str) -> Values:
        value: Values = self.rows(leaf)
        if not is_length(leaf):
            return value
        if self.length is None:
            raise InputError(key, "is a length, but this member has no straight axis to measure along; give x/L")
        share = value / self.length
        if np.any(share > 1 + _ROUNDING):
            raise UnbuildableError(key, "lies past the member's end; keep it within member.length")
        return np.where(share > 1 - _ROUNDING, 1.0, share)[()]
