"""The report: one HTML file that needs nothing else."""

from importlib import resources

import tomli_w
from jinja2 import Environment

from ..analysis import Analysis, origin
from ..search.workers import Evaluator
from ..sensitivity import with_sensitivities
from ..stored import Stored
from ..studyfile.study import Study
from ..studyfile.writer import document_of
from ..version import __version__
from .interactive import plotly_script
from .views import View, design_view, selectable, study_view

POINTS = 20


def asset(name: str) -> str:
    return resources.files("critload.reports").joinpath("assets", name).read_text("utf-8")


def design_page(analysis: Analysis) -> str:
    return _page(origin(analysis)[0], None, [design_view(analysis)])


def study_page(stored: Stored, points: int = POINTS) -> str:
    """`points` designs of a front are drawn in full."""
    shown = selectable(stored, points)
    with Evaluator(stored.study) as evaluator:
        designs = [
            with_sensitivities(design, evaluator if len(shown) > 2 else None) for design in stored.describe(shown)
        ]
        return _page(stored.study, study_view(stored, shown), list(map(design_view, designs)))


def _page(study: Study, summary: View | None, designs: list[View]) -> str:
    template = Environment(autoescape=True).from_string(asset("report.html"))
    return template.render(
        study=study,
        version=__version__,
        inputs=tomli_w.dumps(document_of(study)),
        views={"study": summary, "designs": designs},
        style=asset("style.css"),
        scripts=[plotly_script(), asset("views.js")],
    )
