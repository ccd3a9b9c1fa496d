"""Declares `search.start`: the names of stored studies, and designs as tables of free values."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any

from pydantic import ValidationInfo

from ...models.errors import InputError
from .values import Kind, Reading

MAX_STARTS = 64
Given = str | dict[str, str | float]
_EXAMPLE = 'such as ["an-earlier-study", { member.depth = "300 mm" }]'


@dataclass(frozen=True)
class Starts(Kind):
    """They are read as a tuple, which is one value to whatever walks the file. The search fits them to its space."""

    fixed: bool = field(default=True, kw_only=True)

    def read(self, given: Any, info: ValidationInfo) -> tuple[Given, ...]:
        return self.single(given)

    def single(self, given: Any, reading: Reading | None = None) -> tuple[Given, ...]:
        starts = given if isinstance(given, list) else [given]
        if len(starts) > MAX_STARTS:
            raise InputError("", f"takes at most {MAX_STARTS} entries")
        if not all(isinstance(start, str | dict) and start for start in starts):
            raise InputError("", f"takes stored studies' names and tables of free values, {_EXAMPLE}")
        return tuple(start if isinstance(start, str) else dict(_flattened(start, "")) for start in starts)

    def single_schema(self) -> dict[str, Any]:
        return {"type": ["string", "object", "array"], "items": {"type": ["string", "object"]}}


def _flattened(node: Any, name: str) -> Iterator[tuple[str, str | float]]:
    """Under the names that results give to free values: member.depth, brace[1].at."""
    if isinstance(node, dict):
        for key, child in node.items():
            yield from _flattened(child, f"{name}.{key}".lstrip("."))
    elif isinstance(node, list):
        for place, child in enumerate(node, 1):
            yield from _flattened(child, f"{name}[{place}]")
    elif type(node) in (str, int, float):
        yield name, node
    else:
        raise InputError("", f"gives '{name[:60]}' no value; write a number, or text in quotes")
