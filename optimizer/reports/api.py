"""Reports and plots from Python."""

import os
from pathlib import Path
from typing import TYPE_CHECKING

from ..analysis import Analysis
from ..db.store import Address
from ..sensitivity import with_sensitivities
from ..stored import Outcome, opened
from .design_charts import design_charts
from .page import POINTS, design_page, study_page
from .study_charts import study_charts
from .views import selectable

if TYPE_CHECKING:
    from matplotlib.figure import Figure

Subject = Analysis | Outcome | str


def report(subject: Subject, path: str | os.PathLike[str], db: Address = None, *, points: int = POINTS) -> None:
    """Writes the HTML report of a design, or of a stored study given by its name or outcome."""
    if isinstance(subject, Analysis):
        page = design_page(subject)
    else:
        with opened(_name(subject), db) as stored:
            page = study_page(stored, points)
    Path(path).write_text(page, "utf-8")


def plots(subject: Subject, db: Address = None) -> "dict[str, Figure]":
    """The report's plots as Matplotlib figures, by name. A front's design is its middle one."""
    from .static import figure

    if isinstance(subject, Analysis):
        charts = design_charts(subject)
    else:
        with opened(_name(subject), db) as stored:
            charts = study_charts(stored, selectable(stored, POINTS)) | design_charts(
                with_sensitivities(stored.design())
            )
    return {name: figure(chart) for name, chart in charts.items()}


def _name(subject: Outcome | str) -> str:
    return subject if isinstance(subject, str) else subject.name
