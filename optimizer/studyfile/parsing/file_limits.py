"""The limits on a file's size, which are checked before it is parsed or built. docs/study-file.md states them."""

import re
from collections.abc import Mapping
from typing import Any

import numpy as np

from ...models.errors import InputError

MAX_STUDY_BYTES = 2**20
MAX_SHEET_BYTES = 16 * 2**20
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
_TOO_MANY = f"the study has over {MAX_ENTRIES:,} keys and values; make it smaller"


def check_bulk(text: str) -> None:
    """Refuses text that would cost the parser much."""
    if len(text) > MAX_STUDY_BYTES:
        raise InputError("", f"the study is over {MAX_STUDY_BYTES // 2**20} MB; make it smaller")
    bare = re.sub(STRING_OR_COMMENT, "_", text)
    if sum(map(bare.count, ".,=[{")) > MAX_ENTRIES:
        raise InputError("", _TOO_MANY)
    if any(key.count(".") >= DEEPEST for key in re.findall(r"[^=,\[\]{}\n]+", bare)):
        raise InputError("", f"the file is nested too deeply: a dotted key may have {DEEPEST} parts; shorten it")


def as_json(document: Any) -> Any:
    """A copy in JSON's types, in which no table or list stands in two places. NumPy's types become Python's."""
    room = MAX_ENTRIES

    def copied(node: Any, depth: int) -> Any:
        nonlocal room
        room -= 1
        if depth > DEEPEST:
            raise InputError("", "the file is nested too deeply")
        if room < 0 or (isinstance(node, np.ndarray) and node.size > room):
            raise InputError("", _TOO_MANY)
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
