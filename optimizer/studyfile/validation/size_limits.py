"""Refuses a study that asks for too large a model. docs/study-file.md states the limits."""

from ...models.errors import InputError
from ...models.layup import parse_glare, parse_layup
from ..schema.document import StudyTable, key_of, leaves
from ..schema.values import Choices, Range, possible

MAX_MATERIALS = 200
# Each choice among words is built once when the study is read.
MAX_WORD_CHOICES = 2_000
MAX_WRITTEN_PLIES = 50_000
MAX_RANGES = 1_000


def check_ceilings(table: StudyTable) -> None:
    if len(table.materials) > MAX_MATERIALS:
        raise InputError("materials", f"may name at most {MAX_MATERIALS}; remove those that are not used")
    words = plies = ranges = 0
    for path, leaf in leaves(table):
        if leaf is table.catalogue or path[0] == "cases":
            continue
        ranges += isinstance(leaf, Range | Choices)
        words += sum(isinstance(option, str) for option in leaf.options) if isinstance(leaf, Choices) else 0
        for text in possible(leaf) if path[-1] == "layup" else ():
            plies += _written_plies(text, table) if plies <= MAX_WRITTEN_PLIES else 0
        totals = (
            (ranges, MAX_RANGES, "ranges"),
            (words, MAX_WORD_CHOICES, "choices among names and lay-ups"),
            (plies, MAX_WRITTEN_PLIES, "plies in its lay-ups"),
        )
        for total, most, what in totals:
            if total > most:
                raise InputError(key_of(path), f"takes the study past {most:,} {what}; give fewer")


def _written_plies(text: str, table: StudyTable) -> int:
    """A lay-up that cannot be read is refused later, with its wall."""
    try:
        named = parse_glare(text)
        return len(parse_layup(named.layup if named else text, table.materials).slots)
    except InputError:
        return 0
