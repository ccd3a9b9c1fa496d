"""A study while it is edited on the page: its text and its document are kept in step."""

import math
from contextlib import suppress
from typing import Any

import tomli_w
import tomlkit
from tomlkit.exceptions import TOMLKitError
from tomlkit.items import AoT, Array, InlineTable, Table

from ..models.errors import InputError
from ..studyfile.parsing.key_paths import as_written, path_of
from ..studyfile.parsing.text import Document, decode, parse_document
from . import limits

# JavaScript rounds a larger whole number.
_LARGEST_EXACT = 2**53 - 1
# Below [materials.NAME] and [[load]], and for a range anywhere, a table is written in braces.
_GROUPS = ("materials", "walls")
_RANGE_KEYS = frozenset(("min", "choices", "same_as"))


def examined(text: str) -> dict[str, Any]:
    """The `document`, unless the text cannot be parsed; then either the `fault`, or what the study is."""
    found: dict[str, Any] = {"text": text, "document": None, "fault": None}
    try:
        found["document"] = document_in(text)
        study = limits.submitted(text.encode(errors="replace"))
        limits.budget_of(study)
    except InputError as error:
        path = as_written(found["document"] or {}, path_of(error.key))
        return found | {"fault": {"key": error.key, "path": path, "problem": error.problem}}
    free = 0 if limits.is_fixed(study) else len(study.space)
    return found | {"name": study.name, "theory": study.theory, "free": free}


def document_in(text: str) -> Document:
    """In the types that a browser's JSON gives back unchanged."""
    return dict(_plain(parse_document(decode(text.encode(errors="replace")))))


def rewritten(text: str, document: Document) -> str:
    """The text of `document`. What it shares with `text` stays as it was typed, comments and all."""
    document = _plain(document)
    # Text that only critload's forgiving reader takes is written afresh.
    for start in (text, ""):
        with suppress(InputError, TOMLKitError):
            layout = tomlkit.parse(start)
            _update(layout, document_in(start), document, ())
            if document_in(written := layout.as_string()) == document:
                return written.lstrip("\n")
    return tomli_w.dumps(document)


def _plain(node: Any) -> Any:
    if isinstance(node, dict):
        return {key: _plain(child) for key, child in node.items() if child is not None}
    if isinstance(node, list):
        return [_plain("" if child is None else child) for child in node]
    if isinstance(node, float) and math.isfinite(node):
        return node
    is_exact = isinstance(node, str) or (isinstance(node, int) and abs(node) <= _LARGEST_EXACT)
    return node if is_exact else str(node)


def _update(layout: Any, before: Any, after: Any, path: tuple[str | int, ...]) -> None:
    """Brings a table or a list, which holds `before`, to hold `after`."""
    if isinstance(after, list):
        while len(before) > len(after):
            gone = next((place for place, new in enumerate(after) if before[place] != new), len(after))
            before = before[:gone] + before[gone + 1 :]
            del layout[gone]
        for place in range(len(before), len(after)):
            layout.append(_item(after[place], (*path, place), isinstance(layout, Array)))
        before, after = dict(enumerate(before)), dict(enumerate(after[: len(before)]))
    for key in before.keys() - after.keys():
        del layout[key]
    for key, new in after.items():
        old = before.get(key)
        if old == new:
            continue
        if old and new and isinstance(new, dict | list) and type(old) is type(new):
            _update(layout[key], old, new, (*path, key))
        else:
            layout[key] = _item(new, (*path, key), isinstance(layout, InlineTable | Array))


def _item(value: Any, path: tuple[str | int, ...], inline: bool) -> Any:
    if isinstance(value, list):
        has_headers = len(path) == 1 and bool(value) and all(isinstance(entry, dict) for entry in value)
        entries = [_item(entry, (*path, place), not has_headers) for place, entry in enumerate(value)]
        return AoT(entries) if has_headers else _array(entries)
    if not isinstance(value, dict):
        return value
    is_section = len(path) == 1 or (len(path) == 2 and (path[0] in _GROUPS or isinstance(path[1], int)))
    if inline or not is_section or (_RANGE_KEYS & value.keys()):
        pairs = (f"{tomlkit.key(key).as_string()} = {_text(child, (*path, key))}" for key, child in value.items())
        return tomlkit.value(f"{{ {', '.join(pairs)} }}")
    table: Table = tomlkit.table()
    for key, child in value.items():
        table[key] = _item(child, (*path, key), False)
    return table


def _text(value: Any, path: tuple[str | int, ...]) -> str:
    return str(tomlkit.item(_item(value, path, True)).as_string())


def _array(entries: list[Any]) -> Array:
    array = tomlkit.array()
    array.extend(entries)
    return array
