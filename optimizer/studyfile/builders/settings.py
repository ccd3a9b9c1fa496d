"""Builds the model's settings from [solver], [failure], [imperfections] and the temperature."""

from typing import Any

from ...models.design import Amplitude, Imperfections, Settings
from ..design_space.variables import Rows
from ..schema.document import StudyTable


def build_settings(table: StudyTable, rows: Rows) -> Settings:
    imperfections: dict[str, Any] = {
        name: leaf if name == "residual_stress" else _amplitude(rows(leaf))
        for name, leaf in table.imperfections.given().items()
    }
    criterion: Any = table.failure.criterion or "tsai-wu"
    return Settings(
        **dict(table.solver),
        criterion=criterion,
        safety_factor=table.failure.safety_factor,
        imperfections=Imperfections(**imperfections),
        temperature=rows(table.temperature or Settings.temperature),
    )


def _amplitude(given: Any) -> Amplitude:
    """Text is of the form L/1000."""
    return Amplitude(1 / float(given.partition("/")[2]), relative=True) if isinstance(given, str) else Amplitude(given)
