"""What the report and the web page show, as JSON for assets/views.js."""

from typing import Any

from ..analysis import Analysis
from ..db.trials import Trials
from ..search import pareto
from ..search.scores import objectives
from ..stored import Stored
from . import words
from .design_charts import design_charts
from .interactive import figures
from .study_charts import study_charts

View = dict[str, Any]


def design_view(analysis: Analysis) -> View:
    tables = {
        "Result": words.performance(analysis) + words.margins(analysis),
        "Design": words.make_up(analysis),
        "Free values": words.free_values(analysis),
    }
    return {
        "title": "Design" if analysis.trial is None else f"Trial {analysis.trial}",
        "trial": analysis.trial,
        "tables": [{"title": title, "lines": lines} for title, lines in tables.items() if lines],
        "warnings": analysis.warnings,
        "figures": figures(design_charts(analysis)),
    }


def selectable(stored: Stored, most: int) -> Trials:
    """The best trial, the nearest, or an even spread of the front."""
    leading = stored.leaders.current
    return leading[pareto.spread_out(objectives(stored.study, leading), most)] if len(leading) else leading


def study_view(stored: Stored, shown: Trials) -> View:
    study, entry, leaders = stored.study, stored.entry, stored.leaders
    reason = words.STOPS.get(entry.reason, entry.reason)
    lines = [
        ("Goal", words.aim(study)),
        ("State", entry.state + (f": {reason}" if reason else "")),
        ("Trials", f"{entry.trials:,}"),
    ]
    if len(study.goals) > 1 and leaders.feasible:
        lines.append(("Front", f"{leaders.count:,} designs; choose a large point to see one"))
    missing = ["No design meets the limits. The nearest is shown."] if len(shown) and not leaders.feasible else []
    return {
        "state": entry.state,
        "trials": entry.trials,
        "tables": [{"title": "", "lines": lines}],
        "warnings": missing,
        "figures": figures(study_charts(stored, shown)),
        "choices": [
            {"trial": number, "label": words.goal_values(study, objectives(study, shown)[i].tolist())}
            for i, number in enumerate(shown.numbers.tolist())
        ],
    }
