"""Checks a parsed file against the schema, and turns what is wrong into one error."""

import copy
import re
from typing import Any

from pydantic import ValidationError

from ..models.errors import InputError
from .load_tables import BRACE_TYPES, LOAD_TYPES
from .schema import Path, StudyTable, key_of
from .text import Document, plain_key
from .values import Reading

_DEEPEST = 12


def read_table(document: Document) -> StudyTable:
    _check_shape(document, 0)
    document = copy.deepcopy(document)
    _link(document, document, ())
    bare_is_si = any(plain_key(key) == "units" for key in document)
    try:
        return StudyTable.model_validate(document, context=Reading(bare_is_si))
    except ValidationError as failure:
        raise _first_error(failure) from None


def path_of(key: str) -> Path:
    """The inverse of `key_of`."""
    parts = re.findall(r"[^.\[\]]+", key)
    return tuple(int(part) - 1 if re.fullmatch(r"[0-9]{1,4}", part) else part.strip() for part in parts)


def child_key(node: Any, part: str | int) -> Any:
    """The key or index under which `node` holds `part`, however it is spelled; None if it does not."""
    if isinstance(node, list):
        return part if isinstance(part, int) and 0 <= part < len(node) else None
    keys = node if isinstance(node, dict) else ()
    return next((key for key in keys if plain_key(key) == plain_key(str(part))), None)


def _check_shape(node: Any, depth: int) -> None:
    if depth > _DEEPEST:
        raise InputError("", "the file is nested too deeply")
    if isinstance(node, dict) and not all(isinstance(key, str) for key in node):
        raise InputError("", "every key must be text")
    for child in node.values() if isinstance(node, dict) else node if isinstance(node, list) else ():
        _check_shape(child, depth + 1)


def _target(node: Any) -> str | None:
    key = child_key(node, "same_as")
    return str(node[key]) if key is not None and len(node) == 1 else None


def _link(node: Any, root: Document, path: Path) -> None:
    """Puts the very value that each { same_as = KEY } names in its place."""
    for key, child in list(node.items() if isinstance(node, dict) else enumerate(node)):
        target = _target(child)
        if target is None:
            if isinstance(child, dict | list):
                _link(child, root, (*path, key))
            continue
        found: Any = root
        for part in path_of(target):
            step = child_key(found, part)
            found = None if step is None else found[step]
        is_range = any(child_key(found, word) for word in ("min", "choices"))
        if not (is_range or isinstance(found, str | int | float)) or (is_range and "same_as" in repr(found).lower()):
            raise InputError(
                key_of((*path, key)), f"same_as must name a value or a range, and '{target[:60]}' is neither"
            )
        node[key] = found


def _first_error(failure: ValidationError) -> InputError:
    error = failure.errors(include_url=False)[0]
    place = error["loc"]
    tags = {"<one>", "<list>", "<table>", "[key]"}
    typed = len(place) > 2 and isinstance(place[1], int) and place[2] in (*LOAD_TYPES, *BRACE_TYPES)
    key = key_of(tuple(part for i, part in enumerate(place) if part not in tags and not (typed and i == 2)))
    facts = error.get("ctx", {})
    cause = facts.get("error")
    if isinstance(cause, InputError):
        return InputError(f"{key}.{cause.key}".strip("."), cause.problem)
    problems = {
        "missing": "is missing; add it",
        "list_type": "must be a list in square brackets",
        "dict_type": "must be a table",
        "too_short": f"needs at least {facts.get('min_length')} entries",
        "too_long": f"takes at most {facts.get('max_length')} entries",
    }
    return InputError(key, problems.get(error["type"], error["msg"]))
