"""Which rows of a load table a search may leave out, and whether the member can take each."""

from collections.abc import Callable, Collection

from ..models.checks.fit import fitting
from ..models.design import Combination, Design
from ..models.errors import InputError, UnbuildableError
from ..models.theories import solvers
from .schema.document import StudyTable, leaves
from .schema.values import Choices, Range

MOST_ROWS_IN_FULL = 12
"""With more, no second-order work is done that the goals and limits do not ask for."""
# To screen so few rows costs more than to solve them all.
_FEW_ROWS = 3


def optional_rows(table: StudyTable, required: Collection[str]) -> tuple[tuple[str, ...], tuple[str, ...]]:
    """The names of those that need not be solved; and of those that a search starts with, one for each set of loads."""
    rows = [row for row in (table.case_table.cases if table.case_table else ()) if row.name not in required]
    if len(rows) <= _FEW_ROWS:
        return (), ()
    return tuple(row.name for row in rows), tuple({row.numbers: row.name for row in rows[::-1]}.values())


def check_rows(table: StudyTable, sample: Design, combination: Callable[[str], Combination]) -> None:
    """Refuses, by its name, a row whose load the member or the theory cannot take. `combination` builds a row."""
    is_free = any(isinstance(leaf, Range | Choices) for _, leaf in leaves([table.member, table.load]))
    for row in table.case_table.distinct():
        try:
            solvers(fitting(Design(sample.member, combination(row.name).loads, sample.theory)))
        except InputError as error:
            # Other sizes may fit it.
            if not (isinstance(error, UnbuildableError) and is_free):
                raise InputError(f"case_table, case '{row.name}'", str(error)) from None
