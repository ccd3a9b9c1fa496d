"""The report: one HTML file that needs nothing else."""

import tomli_w

from ..analysis import Analysis, origin
from ..search.evaluation.evaluator import Evaluator
from ..sensitivity import with_sensitivities
from ..stored import Stored
from ..studyfile.serialization.writer import document_of
from ..studyfile.study import Study
from .blocks import asset as asset
from .blocks import rendered
from .interactive import plotly_script
from .views import View, design_view, selectable, study_view

POINTS = 20


def design_page(analysis: Analysis) -> str:
    return _page(origin(analysis)[0], None, [analysis])


def study_page(stored: Stored, points: int = POINTS) -> str:
    """`points` designs of a front are drawn in full."""
    shown = selectable(stored, points)
    with Evaluator(stored.study) as evaluator:
        designs = [
            with_sensitivities(design, evaluator if len(shown) > 2 else None) for design in stored.describe(shown)
        ]
        return _page(stored.study, study_view(stored, shown), designs)


def _page(study: Study, search: View | None, designs: list[Analysis]) -> str:
    """The middle design stands in the page itself, and so needs no script."""
    views = [design_view(design, "turnable" if i == len(designs) // 2 else "live") for i, design in enumerate(designs)]
    shown = views.pop(len(views) // 2) if views else None
    return rendered(
        "report.html",
        name=study.name,
        shown=shown,
        inputs=tomli_w.dumps(document_of(study)),
        views={"study": search, "trial": shown and shown["trial"], "others": views},
        style=asset("style.css"),
        scripts=[plotly_script(), asset("views.js")],
    )
