"""Builds the model's settings from [solver], [failure], [imperfections] and the temperature."""

from typing import Any

from ...models.design import Flaw, Imperfections, Settings
from ..design_space.variables import Rows
from ..schema.document import StudyTable


def build_settings(table: StudyTable, rows: Rows) -> Settings:
    flaws = {name: _flaw(rows(leaf)) for name, leaf in table.imperfections.given().items()}
    criterion: Any = table.failure.criterion or "tsai-wu"
    return Settings(
        **dict(table.solver),
        criterion=criterion,
        safety_factor=table.failure.safety_factor,
        imperfections=Imperfections(**flaws),
        temperature=rows(table.temperature or Settings.temperature),
    )


def _flaw(given: Any) -> Flaw:
    """Text is of the form L/1000."""
    return Flaw(1 / float(given.partition("/")[2]), relative=True) if isinstance(given, str) else Flaw(given)
