"""Checks a parsed file against the schema, and turns what is wrong into one error."""

from typing import Any

from pydantic import ValidationError

from ...models.errors import InputError
from ..builders.sections import has_equal_flanges
from ..schema.document import Path, StudyTable, key_of, leaves
from ..schema.loads import LOAD_TYPES
from ..schema.restraints import BRACE_TYPES
from ..schema.special_values import CENTRAL_HEIGHTS
from ..schema.values import CatalogueCells, Reading, possible
from .file_limits import as_json
from .key_paths import child_key, path_of, value_at
from .spelling import plain_key
from .text import Document


def checked_table(document: Document) -> StudyTable:
    """A study that has no catalogue or load table, checked against the schema."""
    document = as_json(document)
    link_same_as(document)
    return checked(document)[0]


def link_same_as(document: Document) -> None:
    """Puts the very value that each { same_as = KEY } names in its place."""
    _link(document, document, ())


def checked(document: Document) -> tuple[StudyTable, Reading]:
    """The tables of a linked document, and the reading that made them, with which more of its values may be read."""
    reading = Reading(bare_is_si=any(plain_key(key) == "units" for key in document))
    try:
        table = StudyTable.model_validate(document, context=reading)
        heights = (value for _, leaf in leaves([*table.load, *table.brace]) for value in possible(leaf))
        if any(height in CENTRAL_HEIGHTS for height in heights) and has_equal_flanges(table):
            # There they are all the centroid, and so one problem.
            reading = Reading(reading.bare_is_si, is_doubly_symmetric=True)
            table = StudyTable.model_validate(document, context=reading)
    except ValidationError as failure:
        raise first_error(failure) from None
    return table, reading


def same_as_target(node: Any) -> str | None:
    """The key that a value of the form { same_as = KEY } names."""
    key = child_key(node, "same_as")
    return str(node[key]) if key is not None and len(node) == 1 else None


def _link(node: Any, root: Document, path: Path) -> None:
    for key, child in list(node.items() if isinstance(node, dict) else enumerate(node)):
        target = same_as_target(child)
        if target is None:
            if isinstance(child, dict | list):
                _link(child, root, (*path, key))
            continue
        found = value_at(root, path_of(target))
        is_range = any(child_key(found, word) for word in ("min", "choices"))
        is_value = isinstance(found, str | int | float | CatalogueCells)
        if not (is_range or is_value) or (is_range and "same_as" in repr(found).lower()):
            raise InputError(
                key_of((*path, key)), f"same_as must name a value or a range, and '{target[:60]}' is neither"
            )
        node[key] = found


def first_error(failure: ValidationError, under: Path = ()) -> InputError:
    """The first of Pydantic's errors, by the file's key. `under` is the path to the value that was checked."""
    error = failure.errors(include_url=False)[0]
    place = (*under, *error["loc"])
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
