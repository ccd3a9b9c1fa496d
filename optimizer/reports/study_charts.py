"""The pictures of a search and of a sweep. A search's come from its records alone, so they stay quick."""

from typing import TYPE_CHECKING

import numpy as np

from ..db.trials import Trials
from ..search.evaluation.scores import objectives, shortfall, to_minimize
from ..search.multiobjective import pareto
from ..stored import Stored
from ..studyfile.design_space.variables import Variable
from ..studyfile.schema.values import Range
from ..studyfile.study import Study
from .charts import GREY, Chart, Series, colour
from .words import axis_label

if TYPE_CHECKING:
    import pandas as pd

_MOST_DOTS = 1500
_MOST_LINES = 32


def study_charts(stored: Stored, selectable: Trials) -> dict[str, Chart]:
    if not stored.archive.feasible:
        return {}
    study, records = stored.study, stored.records
    records = records[shortfall(study, records) == 0]
    charts: dict[str, Chart] = {}
    if len(study.goals) > 1:
        sizes = [study.units[goal.response].size for goal in study.goals]
        earlier, front, chosen = (
            (objectives(study, trials[:: 1 + len(trials) // _MOST_DOTS]) / sizes).T
            for trials in (records, stored.archive.current, selectable)
        )
        for i in range(1, len(sizes)):
            series = [
                Series("dots", earlier[0], earlier[i], "earlier fronts", GREY),
                Series("dots", front[0], front[i], "front"),
                Series("points", chosen[0], chosen[i], trials=selectable.numbers.tolist()),
            ]
            across, up = (_axis(study, study.goals[k].response) for k in (0, i))
            charts["front" if i == 1 else f"front-{i}"] = Chart("The front", across, up, series)
    return charts | {"convergence": _convergence(study, records, stored.entry.trials)}


def sweep_chart(study: Study, table: "pd.DataFrame") -> Chart:
    """The critical load against the variable with the most values, a line for each combination of the rest."""
    across = max(study.space.variables, key=lambda v: (not v.labels, v.count or table[v.name].nunique()))
    others = [variable for variable in study.space.variables if variable is not across]
    groups = list(table.groupby([v.name for v in others], observed=True, sort=False)) if others else [((), table)]
    shown = groups[:: -(-len(groups) // _MOST_LINES)]
    last = table[others[-1].name].nunique() if len(others) > 1 and len(shown) == len(groups) else 1
    series = []
    for index, (values, rows) in enumerate(shown):
        name = ", ".join(_setting(variable, value) for variable, value in zip(others, values, strict=True))
        loads = rows["critical_load"].to_numpy(dtype=float) / study.units["critical_load"].size
        if across.labels:
            series.append(Series("bars", loads, name=name, colour=colour(index)))
        else:
            dash = index % last if last > 1 else index // 8
            series.append(
                Series(
                    "line", rows[across.name].to_numpy() / across.unit.size, loads, name, colour(index // last), dash
                )
            )
    title = study.name + (f" ({len(shown)} of {len(groups)} lines)" if len(shown) < len(groups) else "")
    if across.labels:
        return Chart(title, _axis(study, "critical_load"), "", series, across.labels)
    x_label = axis_label(across.name, across.unit)
    return Chart(
        title,
        x_label,
        _axis(study, "critical_load"),
        series,
        log_x=isinstance(across.source, Range) and across.source.log,
    )


def _setting(variable: Variable, value: object) -> str:
    return (
        f"{variable.name.removeprefix('member.')} = {variable.unit.show(value) if isinstance(value, float) else value}"
    )


def _axis(study: Study, response: str) -> str:
    return axis_label(study.response_table[response].in_words, study.units[response])


def _convergence(study: Study, records: Trials, trials: int) -> Chart:
    found_at = records.numbers + 1
    if len(study.goals) == 1:
        response = study.goals[0].response
        best = objectives(study, records)[:, 0] / study.units[response].size
        series = Series("steps", np.r_[found_at, max(trials, found_at[-1])], np.r_[best, best[-1]])
        return Chart("Convergence", "trials", "best " + _axis(study, response), [series], log_x=True)
    from moocore import hypervolume

    points = to_minimize(study, records)
    points = pareto.normalized(points, points[pareto.front(points)])[:, :2]
    marks = np.unique(np.geomspace(found_at[0], max(trials, found_at[-1]), 40).round())
    areas = np.array([hypervolume(points[found_at <= mark], ref=[1.1, 1.1]) for mark in marks])
    return Chart(
        "Convergence",
        "trials",
        "area behind the front (% of final)",
        [Series("line", marks, 100 * areas / areas[-1])],
        log_x=True,
    )
