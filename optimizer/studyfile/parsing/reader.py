"""Checks a parsed file against the schema, and turns what is wrong into one error."""

from typing import Any

from pydantic import ValidationError

from ...models.errors import InputError
from ..builders.sections import has_equal_flanges
from ..schema.document import Path, StudyTable, key_of, leaves
from ..schema.loads import LOAD_TYPES
from ..schema.restraints import BRACE_TYPES
from ..schema.special_values import CENTRAL_HEIGHTS
from ..schema.values import Reading, possible
from .file_limits import as_json
from .key_paths import as_written, child_key, path_of
from .spelling import plain_key
from .text import Document


def read_table(document: Document) -> StudyTable:
    # In the copy no table stands in two places, so only `same_as` can tie two ranges.
    document = as_json(document)
    _link(document, document, ())
    bare_is_si = any(plain_key(key) == "units" for key in document)
    try:
        table = StudyTable.model_validate(document, context=Reading(bare_is_si))
        heights = (value for _, leaf in leaves([*table.load, *table.brace]) for value in possible(leaf))
        if any(height in CENTRAL_HEIGHTS for height in heights) and has_equal_flanges(table):
            # There they are all the centroid, and so one problem.
            return StudyTable.model_validate(document, context=Reading(bare_is_si, is_doubly_symmetric=True))
        return table
    except ValidationError as failure:
        raise _first_error(failure) from None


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
        for part in as_written(root, path_of(target)):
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
    place = (place[0], *place[2:]) if place[:2] == ("walls", "named") else place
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
