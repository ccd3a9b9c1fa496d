"""Reports and plots from Python."""

import os
from pathlib import Path
from typing import TYPE_CHECKING

from ..analysis import Analysis
from ..db.store import Address
from ..exporting.api import Subject, fixed_design
from ..sensitivity import with_sensitivities
from ..stored import Outcome, opened
from ..studyfile.study import load
from .charts import Charts
from .design_charts import design_charts
from .page import POINTS, design_page, study_page
from .study_charts import study_charts
from .views import selectable

if TYPE_CHECKING:
    from matplotlib.figure import Figure


def report(subject: Subject, path: str | os.PathLike[str], db: Address = None, *, points: int = POINTS) -> None:
    """Writes the report, as one HTML file in the study's own units.

    Parameters
    ----------
    subject : Analysis, Outcome, Study, dict, path or str
        A result, a study with no ranges, or a stored study or its name.
    path : str or path
        The file to write. One that exists is replaced.
    db : str or path, optional
        The URL or file of the database that holds a stored study.
    points : int
        How many designs of a front can be picked in the page.

    Raises
    ------
    InputError
        If the study is wrong, or none is stored under that name.
    StoreError
        If the database cannot be read.
    OSError
        If the file cannot be written.

    Examples
    --------
    >>> import critload
    >>> found = critload.run("graded-column", "sqlite://", trials=50)
    >>> critload.report(found.best, "column.html")
    """
    found = _design_or_name(subject)
    if isinstance(found, Analysis):
        page = design_page(found)
    else:
        with opened(found, db) as stored:
            page = study_page(stored, points)
    Path(path).write_text(page, "utf-8")


def plots(subject: Subject, db: Address = None) -> "dict[str, Figure]":
    """Draws the report's plots, in the study's own units.

    Parameters
    ----------
    subject : Analysis, Outcome, Study, dict, path or str
        A result, a study with no ranges, or a stored study or its name. Of a front, the middle design is drawn.
    db : str or path, optional
        The URL or file of the database that holds a stored study.

    Returns
    -------
    dict of str to matplotlib.figure.Figure

    Raises
    ------
    InputError
        If the study is wrong, or none is stored under that name.
    StoreError
        If the database cannot be read.

    Examples
    --------
    >>> import critload
    >>> found = critload.run("graded-column", "sqlite://", trials=50)
    >>> critload.plots(found.best)["shape"].savefig("shape.svg")
    """
    from .static import figure

    found, charts = _design_or_name(subject), Charts()
    if isinstance(found, str):
        with opened(found, db) as stored:
            charts |= study_charts(stored, selectable(stored, POINTS))
            found = with_sensitivities(stored.design())
    return {name: figure(chart) for name, chart in (charts | design_charts(found)).items()}


def _design_or_name(subject: Subject) -> Analysis | str:
    if isinstance(subject, Analysis | Outcome):
        return subject if isinstance(subject, Analysis) else subject.name
    return fixed_design(subject) or (subject if isinstance(subject, str) else load(subject).name)
