"""What the report and the web page show, as JSON for assets/views.js."""

from typing import Any

from ..analysis import Analysis
from ..db.trials import Trials
from ..search.evaluation.scores import objectives
from ..search.multiobjective import pareto
from ..stored import Stored
from . import words
from .blocks import Drawn, html_of
from .calculation import calculation
from .interactive import plot
from .study_charts import study_charts

View = dict[str, Any]


def design_view(analysis: Analysis, drawn: Drawn = "live") -> View:
    """The whole calculation. It solves the design again, for its buckled shapes."""
    return {
        "title": "Calculation" if analysis.trial is None else f"Trial {analysis.trial}",
        "trial": analysis.trial,
        "html": html_of(calculation(analysis), drawn),
    }


def selectable(stored: Stored, most: int) -> Trials:
    """The best trial, the nearest, or an even spread of the front."""
    leading = stored.archive.current
    return leading[pareto.spread_out(objectives(stored.study, leading), most)] if len(leading) else leading


def study_view(stored: Stored, shown: Trials) -> View:
    study, entry, archive = stored.study, stored.entry, stored.archive
    facts = [
        ("Goal", words.aim(study)),
        ("State", words.state(entry.state, stored.stopped)),
        ("Trials", f"{entry.trials:,}"),
    ]
    if len(study.goals) > 1 and archive.feasible:
        facts.append(("Front", f"{archive.count:,} designs; choose a large point to see one"))
    return {
        "state": entry.state,
        "trials": entry.trials,
        "facts": facts,
        "warnings": stored.notices,
        "figures": [
            {"name": name, "title": chart.title} | plot(chart) for name, chart in study_charts(stored, shown).items()
        ],
        "choices": [
            {"trial": number, "label": words.goal_values(study, objectives(study, shown)[i].tolist())}
            for i, number in enumerate(shown.numbers.tolist())
        ],
    }
