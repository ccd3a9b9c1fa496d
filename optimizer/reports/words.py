"""A design in an engineer's words, in the units of its file. The terminal and the pages show the same lines."""

import math
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from typing import TYPE_CHECKING, Any

from ..analysis import Analysis, origin
from ..models.response_table import COLLAPSE_RESERVE, FAILURE, METAL_FRACTION, RESERVE, RESPONSES
from ..studyfile.design_space.variables import Variable
from ..studyfile.objectives import Goal, Limit
from ..studyfile.quantities.units import Unit, significant
from ..studyfile.study import Study

if TYPE_CHECKING:
    from ..stored import Outcome

Lines = list[tuple[str, str]]
STOPS = {
    "proven": "every distinct design that could be better was solved, so this optimum is proven",
    "trials": "the trial count was reached",
    "time": "the time budget ran out",
    "stall": "it stopped improving",
    "tolerance": "more solves are unlikely to gain the tolerance",
    "settled": "several fresh starts in a row found nothing better",
    "exhausted": "no new design could be found",
    "unproven": "every distinct design was tried, but the solver failed on some; `results --csv` gives their errors",
    "impossible": "every distinct design was solved, and none meets the limits",
}
NEGLIGIBLE = 1e-3
"""A force or a stress under this share of the largest in its table is given as 0."""
_WITH_THE_MODE = ("critical_load", "load_factor")


def label(name: str) -> str:
    """Of a key."""
    return name[:1].upper() + name[1:].replace("_", " ")


def _named(study: Study, aim: Goal | Limit) -> str:
    return study.response_table[aim.response].in_words


def wall_label(name: str) -> str:
    return "Wall" if name == "walls" else label(name)


def amount(study: Study, kind: str, value: float | None, case: str | None = None) -> str:
    """`kind` is a response, or "length", "depth" or "thickness". A load has the unit of its `case`."""
    units = study.units_in(case) if case else study.units
    return "none" if value is None or not math.isfinite(value) else units[kind].show(value)


def in_case(case: str | None) -> str:
    return f", in case {case}" if case else ""


def factor_words(factor: float | None) -> str:
    """Rounded down, so that one under 1 never reads as 1."""
    if factor is None:
        return "–"
    decimals = 2 if factor >= 1 else 3
    is_ordinary = 0.01 <= factor < 1000
    return (
        f"{math.floor(round(factor * 10**decimals, 9)) / 10**decimals:.{decimals}f}"
        if is_ordinary
        else significant(factor)
    )


def without_noise(value: float, scale: float, share: float = 1e-12) -> float:
    """Zero, if it is no more than this share of the `scale` of its kind."""
    return float(value) if abs(value) > share * scale else 0.0


def span_words(values: Iterable[float], unit: Unit, largest: float = 0.0, digits: int = 4) -> str:
    """As "2 to 3.5", or one number where they agree. What is negligible beside the `largest` of its kind is 0."""
    numbers = (unit.number(without_noise(value, largest, NEGLIGIBLE)) for value in values)
    return " to ".join(dict.fromkeys(significant(number, digits) for number in numbers))


def axis_label(name: str, unit: Unit) -> str:
    return f"{name} ({unit.label})" if unit.label else name


def limit_words(study: Study, limit: Limit) -> str:
    bound = amount(study, limit.response, limit.value)
    return f"{_named(study, limit)} {'≥' if limit.is_min else '≤'} {bound}"


def aim(study: Study) -> str:
    goals = " and ".join(f"{'maximize' if goal.maximize else 'minimize'} {_named(study, goal)}" for goal in study.goals)
    limits = [limit_words(study, limit) for limit in study.limits]
    return goals + (f", with {', '.join(limits)}" if limits else "")


def search_words(outcome: "Outcome") -> str:
    solves = f" ({outcome.solves:,} solved in full)" if outcome.solves != outcome.trials else ""
    return f"{outcome.trials:,} trials{solves}, {state(outcome.state, outcome.stopped)}"


def state(name: str, stopped: str | None) -> str:
    return name + (f": {STOPS.get(stopped, stopped)}" if stopped else "")


def goal_values(study: Study, values: Sequence[float]) -> str:
    pairs = zip(study.goals, values, strict=True)
    return ", ".join(f"{_named(study, goal)} {amount(study, goal.response, value)}" for goal, value in pairs)


def performance(analysis: Analysis) -> Lines:
    study, x = origin(analysis)
    lines = buckling(analysis)
    for name, response in RESPONSES.items():
        if name not in _WITH_THE_MODE and (name in study.responses or _tells_more(analysis, name)):
            value, case = getattr(analysis, name), (analysis.governing_cases or {}).get(name)
            text = (
                factor_words(value)
                if response.pieces in ((RESERVE,), (COLLAPSE_RESERVE,))
                else amount(study, name, value, case)
            )
            if FAILURE in response.pieces and (safety := study.design(study.one(x)).settings.safety_factor) != 1:
                text += f", with the safety factor of {safety:g}"
            text += " under the loads as given" * (response.worst == "greatest") + in_case(case)
            lines.append((response.label, text + _what_governs(analysis, name)))
    return [*lines, *own_responses(analysis), ("Theory", analysis.theory)]


def own_responses(analysis: Analysis) -> Lines:
    study, _ = origin(analysis)
    return [(own.label, amount(study, name, getattr(analysis, name))) for name, own in study.own_responses.items()]


def buckling(analysis: Analysis) -> Lines:
    study, _ = origin(analysis)
    case = analysis.case
    load, own = amount(study, "critical_load", analysis.critical_load, case), (analysis.cases or {}).get(case or "")
    load_factor = own["load_factor"] if own else analysis.load_factor
    factor = "" if load_factor is None else f" (load factor {significant(load_factor)})"
    mode = analysis.mode + (f": {analysis.mode_detail}" if analysis.mode_detail else "")
    lines = [("Critical load", load + factor + in_case(case)), ("Mode", mode + in_case(case))]
    if analysis.load_factor is not None and load_factor != analysis.load_factor:
        least = (analysis.governing_cases or {}).get("load_factor")
        lines.append(("Least load factor", significant(analysis.load_factor) + in_case(least)))
    if analysis.position is not None:
        place = amount(study, "length", analysis.position * analysis.member["length"])
        lines.append(("Worst position", f"the moving load's axles count from x = {place}"))
    higher = [(mode["mode"], mode["critical_load"]) for mode in analysis.modes[1:]]
    if higher := higher or list(analysis.by_mode.items())[1:]:
        loads = (f"{kind} {amount(study, 'critical_load', value, case)}" for kind, value in higher)
        lines.append(("Higher modes", ", ".join(loads)))
    return lines


def vibration(analysis: Analysis) -> Lines:
    if analysis.frequency is None:
        return []
    case = (analysis.governing_cases or {}).get("frequency")
    text = amount(origin(analysis)[0], "frequency", analysis.frequency) + in_case(case)
    return [(RESPONSES["frequency"].label, text + _what_governs(analysis, "frequency"))]


def _what_governs(analysis: Analysis, name: str) -> str:
    detail = getattr(analysis, f"{name}_detail") if RESPONSES[name].detail else None
    return f": {detail}" if detail else ""


def totals(analysis: Analysis) -> Lines:
    """The responses that no load changes, and the study's own."""
    study, _ = origin(analysis)
    known = (name for name, response in RESPONSES.items() if not response.worst)
    shown = (name for name in known if name in study.responses or _tells_more(analysis, name))
    lines = [(RESPONSES[name].label, amount(study, name, getattr(analysis, name))) for name in shown]
    return lines + own_responses(analysis)


def _tells_more(analysis: Analysis, name: str) -> bool:
    """Whether it is known, and does not just follow from other responses."""
    response = RESPONSES[name]
    if response.pieces == (METAL_FRACTION,):
        return 0 < analysis.metal_fraction < 1
    is_its_own = len({piece.work for piece in response.pieces}) == 1 and response.unit != "load per mass"
    return bool(getattr(analysis, name)) and is_its_own


def shared_warnings(designs: Sequence[Analysis]) -> list[str]:
    counts = Counter(text for design in designs for text in dict.fromkeys(design.warnings))
    return [f"for {count} of {len(designs)} designs: {text}" for text, count in counts.items()]


def margins(analysis: Analysis) -> Lines:
    study, _ = origin(analysis)
    found = ((limit, analysis.limits[limit.name]) for limit in study.limits)
    return [
        (label(limit_words(study, limit)), _margin(own) + in_case(None if limit.case else own.get("case")))
        for limit, own in found
    ]


def _margin(found: Mapping[str, Any]) -> str:
    if found["margin"] is None:
        return "margin unlimited" if found["met"] else "MISSED by any amount, or not known"
    if not found["limit"]:
        return f"{'margin' if found['met'] else 'MISSED by'} {significant(abs(found['margin']), 3)}"
    percent = 100 * abs(found["margin"])
    share = f"{significant(percent, 3)} %" if percent > 0.01 else "under 0.01 %"
    return f"binds (margin {share})" if found["binds"] else f"margin {share}" if found["met"] else f"MISSED by {share}"


def ranges(study: Study) -> Lines:
    """What each free value may be. A stack's plies count as one."""
    in_stacks, lines = _in_stacks(study), []
    for variable in study.space.variables:
        if variable not in in_stacks and variable.count != 1:
            bounds = " to ".join(map(variable.show, variable.bounds))
            lines.append(
                (
                    variable.name,
                    ", ".join(variable.labels) or bounds + f" ({variable.count} values)" * bool(variable.count),
                )
            )
    free = (stack for stack in study.stacks if not stack.template.is_fixed)
    return lines + [(f"{stack.owner}.layup", "plies of " + ", ".join(stack.options)) for stack in free]


def _in_stacks(study: Study) -> set[Variable]:
    return {variable for stack in study.stacks for variable in (*stack.plies, *stack.counts)}


def free_values(analysis: Analysis) -> Lines:
    """All but the plies, which the lay-ups show."""
    study, x = origin(analysis)
    in_stacks, lines = _in_stacks(study), []
    for variable, value in zip(study.space.variables, x.tolist(), strict=True):
        if variable not in in_stacks:
            low, high = variable.bounds
            near = 0 if variable.labels or low == high else 1e-5 * (high - low)
            bound = " (at its min)" if value - low < near else " (at its max)" if high - value < near else ""
            lines.append((variable.name, variable.show(value) + bound))
    return lines


def sweep_lines(study: Study, rows: list[dict[str, Any]]) -> list[list[str]]:
    """A header, then one line a design."""
    lines = [[*(variable.name for variable in study.space.variables), "Critical load", "Mode", "Mass"]]
    lines[0] += [own.label for own in study.own_responses.values()]
    for row in rows:
        values = [row[v.name] if v.labels else v.show(row[v.name]) for v in study.space.variables]
        load, mass = (amount(study, name, row[name]) for name in ("critical_load", "mass"))
        own = (amount(study, name, row.get(name)) for name in study.own_responses)
        lines.append([*values, load, row["mode"] or "failed", mass, *own])
    return lines
