"""Refuses a file that is too large, before it is parsed or built. docs/input.md states the limits."""

import re
from collections.abc import Mapping
from os import PathLike, fspath
from typing import Any

import numpy as np

from ...models.errors import InputError

MAX_STUDY_BYTES = 2**20
MAX_CSV_BYTES = 16 * 2**20
TABLE_KEYS = ("catalogue", "case_table")
"""The keys that hold rows, which have limits of their own."""
MAX_TABLE_ROWS = 20_000
MAX_TABLE_CELLS = 400_000
MAX_BYTES_WITH_ROWS = 8 * 2**20
# The TOML parser takes up to a kilobyte for each table, and memory in the square of a dotted key's length.
MAX_ENTRIES = 100_000
DEEPEST = 12
_LARGEST_INTEGER = 10**500
# A string that is never closed ends with its line, so that no text is scanned twice.
STRING_OR_COMMENT = "|".join(
    [
        r'"{3}(?:[^"\\]|\\[\s\S]|"(?!""))*+"{0,5}',
        r"'{3}(?:[^']|'(?!''))*+'{0,5}",
        r'"(?:[^"\\\n]|\\.)*+"?',
        r"'[^'\n]*+'?",
        r"#[^\n]*+",
    ]
)
_TABLE_KEY = "(?:catalog(?:ue)?|case[_ -]?table)"
_TOO_MANY = f"the study has over {MAX_ENTRIES:,} keys and values; make it smaller"


def check_bulk(text: str) -> None:
    """Refuses text that would cost the parser much."""
    has_rows = bool(re.search(rf"(?i){_TABLE_KEY}[\"']?\s*(?:[=:]\s*[\[{{]|\]\]|\.)", text[: 2 * MAX_BYTES_WITH_ROWS]))
    most = MAX_BYTES_WITH_ROWS if has_rows else MAX_STUDY_BYTES
    if len(text) > most:
        raise InputError("", f"the study is over {most // 2**20} MB; make it smaller")
    bare = re.sub(STRING_OR_COMMENT, "_", text)
    # A row's values cost the parser little, unlike tables and dotted keys.
    marks = r"[\[{]|\.(?!\d++(?:[eE][+-]?\d++)? ?[,}\n])" if has_rows else r"[.,=\[{]"
    if re.subn(marks, "", bare)[1] > MAX_ENTRIES:
        raise InputError("", _TOO_MANY)
    if any(key.count(".") >= DEEPEST for key in re.findall(r"[^=,\[\]{}\n]+", bare)):
        raise InputError("", f"the file is nested too deeply: a dotted key may have {DEEPEST} parts; shorten it")


def as_json(document: Any) -> Any:
    """A copy in JSON's types, in which no table or list stands in two places. NumPy's types become Python's."""
    if not isinstance(document, Mapping) or not all(isinstance(key, str) for key in document):
        return _as_json(document, MAX_ENTRIES, _TOO_MANY)
    too_many = f"has over {MAX_TABLE_ROWS:,} rows or {MAX_TABLE_CELLS:,} values; give fewer"
    room = MAX_TABLE_CELLS + 2 * MAX_TABLE_ROWS
    tables = {
        key: _as_json(rows, room, f"{key} {too_many}")
        for key, rows in document.items()
        if re.fullmatch(_TABLE_KEY, key, re.IGNORECASE)
    }
    return _as_json({**document, **dict.fromkeys(tables)}, MAX_ENTRIES, _TOO_MANY) | tables


def _as_json(document: Any, room: int, too_many: str) -> Any:
    def copied(node: Any, depth: int) -> Any:
        nonlocal room
        room -= 1
        if depth > DEEPEST:
            raise InputError("", "the file is nested too deeply")
        if room < 0 or (isinstance(node, np.ndarray) and node.size > room):
            raise InputError("", too_many)
        if type(node) is str:
            return node
        if isinstance(node, PathLike):
            return fspath(node)
        # Also a pandas column.
        if hasattr(node, "tolist"):
            node = node.tolist()
        if isinstance(node, Mapping):
            if not all(isinstance(key, str) for key in node):
                raise InputError("", "every key must be text")
            return {str(key): copied(child, depth + 1) for key, child in node.items()}
        if isinstance(node, list | tuple | range):
            return [copied(child, depth + 1) for child in node]
        if isinstance(node, int) and abs(node) > _LARGEST_INTEGER:
            raise InputError("", "a number is too large to be used; check its digits")
        return node

    return copied(document, 0)
