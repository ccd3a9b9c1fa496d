"""Reads a CSV of designs over a base study, in which each row changes some of its keys."""

from dataclasses import dataclass

from ..parsing.key_paths import assign
from ..parsing.text import Document
from ..schema.document import FIRST_COLUMNS, RESULT_COLUMNS, key_of
from .columns import HeaderReader
from .csv_reader import CellTable, read_csv
from .section_symbols import MID_LINE_SIZES, other_family
from .study_keys import StudyKeys


@dataclass(frozen=True)
class DesignTable:
    """The `cells` of a CSV whose rows change `base`. `notes` are what the user should know of how it was read."""

    base: Document
    cells: CellTable
    notes: list[str]

    @classmethod
    def read(cls, text: str, base: Document) -> "DesignTable":
        """Reads the text of a CSV.

        Raises
        ------
        InputError
            If the base or the header cannot be read. A bad cell shows only when its row's study is read.

        Examples
        --------
        >>> table = DesignTable.read("Profile;h [mm];tw [mm]\\nIPE 200;200;5,6", {"member": {"length": "6 m"}})
        >>> table.document(2)
        {'member': {'length': '6 m', 'depth': '200 mm'}, 'web': {'thickness': '5.6 mm'}}
        """
        keys = StudyKeys(base)
        cells = read_csv(text, HeaderReader(keys))
        # Earlier results give way to new ones. Outside a table of results, a cost or a strength is the user's note.
        results = RESULT_COLUMNS if {column.title for column in cells.columns} >= {*FIRST_COLUMNS} else FIRST_COLUMNS
        kept = [i for i, column in enumerate(cells.columns) if column.paths or column.title not in results]
        rows = {line: [row[i] for i in kept] for line, row in cells.rows.items()}
        cells = CellTable([cells.columns[i] for i in kept], rows, cells.delimiter)
        return cls(base, cells, _notes(cells, keys))

    def document(self, line: int) -> Document:
        """The study of the row on this line. An empty cell keeps the base's value."""
        document = dict(self.base)
        for path, value in self.cells.settings(line).items():
            assign(document, path, value)
        return document


def _notes(cells: CellTable, keys: StudyKeys) -> list[str]:
    notes = []
    if sizes := [column for column in cells.columns if column.by_symbol]:
        notes.append(f"Read {', '.join(f'{c.title[:60]!r} as {key_of(c.paths[0])}' for c in sizes)}.")
    carried = [column for column in cells.columns if not column.paths and column.title]
    if carried:
        notes.append(f"Only carried along, since they name no key: {', '.join(repr(c.title[:60]) for c in carried)}.")
    notes += [
        f"Warning: the column '{column.title[:60]}' looks like an input, but names no key and changes nothing; "
        "to use it, give it a key's name, such as member.length or load[1].value."
        for column in carried
        if column.looks_like_input
    ]
    paths = {path for column in cells.columns for path in column.paths}
    is_measured = "measured" in keys.member.given() or ("member", "measured") in paths
    if not is_measured and any(("member", "depth") in column.paths for column in sizes):
        notes.append(f"Warning: the table {MID_LINE_SIZES}.")
    texts = (cell for row in cells.rows.values() for c, cell in zip(cells.columns, row, strict=True) if not c.paths)
    if ("member", "section") not in paths and (problem := other_family(texts, keys.member.section)):
        notes.append(f"Warning: the table {problem}.")
    return notes
