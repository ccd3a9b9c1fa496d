"""Parses dotted keys, such as load[1].value, and gets or sets the values that they name in a document."""

import re
from copy import copy
from functools import cache
from itertools import permutations
from typing import Any

from ...models.errors import InputError
from ..schema.document import SHORT_WALLS, Path, key_of
from ..schema.fields import Table
from .spelling import squeezed
from .text import Document


def path_of(key: str) -> Path:
    """The inverse of `key_of`."""
    parts = re.findall(r"[^.\[\]]+", key)
    return tuple(int(part) - 1 if re.fullmatch(r"[0-9]{1,4}", part) else part.strip() for part in parts)


def child_key(node: Any, part: str | int) -> Any:
    """The key or index under which `node` holds `part`, however it is spelled; None if it does not."""
    if isinstance(node, list):
        return part if isinstance(part, int) and 0 <= part < len(node) else None
    # A material or a point may be named by a number, which `path_of` took for a place in a list.
    name = str(part + 1) if isinstance(part, int) else part
    if not isinstance(node, dict) or name in node:
        return name if isinstance(node, dict) else None
    spellings = {squeezed(key): key for key in node}
    alike = (spellings[word] for word in (squeezed(name), *_synonyms().get(squeezed(name), ())) if word in spellings)
    return next(alike, None)


@cache
def _synonyms() -> dict[str, list[str]]:
    """For each squeezed spelling of a key, those that some table takes for the same, and none for another key."""
    tables = [table.meanings() for table in Table.kinds()]
    found: dict[str, list[str]] = {}
    for meanings in tables:
        for word, other in permutations(meanings, 2):
            if meanings[word] == meanings[other] and all(
                t[word] == t[other] for t in tables if word in t and other in t
            ):
                found.setdefault(word, []).append(other)
    return found


def as_written(document: Document, path: Path) -> Path:
    """[flange] is short for [walls.flange]; this is the path by the form that the document has."""
    short = path[1:] if path[:1] == ("walls",) else path
    if not short or short[0] not in SHORT_WALLS:
        return path
    if child_key(document, short[0]):
        return short
    return ("walls", *short) if child_key(document.get(child_key(document, "walls")), short[0]) else path


def value_at(document: Document, path: Path) -> Any:
    """What the document has under a key, however that is spelled; None if it has nothing."""
    found: Any = document
    for part in as_written(document, path):
        if (step := child_key(found, part)) is not None:
            found = found[step]
        elif not (part == 0 and isinstance(found, dict)):
            return None
    return found


def assign(document: Document, path: Path, value: Any) -> None:
    """Sets a key; None removes it. The tables on the way to it are copied, or added, so that others may share them."""
    node: Any = document
    path = as_written(document, path)
    for depth, part in enumerate(path):
        key = child_key(node, part)
        if key is None and isinstance(node, dict) and part == 0:
            continue
        if key is None and (not isinstance(node, dict) or isinstance(part, int)):
            raise InputError(key_of(path), "is not in the base study; add it there first")
        if key is None and value is None:
            return
        key = part if key is None else key
        if depth < len(path) - 1:
            node[key] = copy(node.get(key, {}) if isinstance(node, dict) else node[key])
            node = node[key]
        elif value is None:
            del node[key]
        else:
            node[key] = value
