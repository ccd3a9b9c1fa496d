"""Which load cases a report shows, and what acts in each, in words."""

import math
from collections.abc import Iterator

from ..analysis import Analysis, origin
from ..models.batch import scalar
from ..models.design import Design, Settings
from ..models.loads import Load
from ..studyfile.load_cases import LoadCase
from ..studyfile.quantities.units import significant
from ..studyfile.study import Study
from .file_units import units_of

MOST_LISTED = 12
MOST_DRAWN = 4
"""Of more cases than can be listed."""


def shown_cases(analysis: Analysis, most: int = MOST_LISTED) -> list[str]:
    """All, in their order; or of too many to list, the `most` tightest, the tightest first."""
    study, cases = origin(analysis)[0], analysis.cases or {}
    if len(cases) <= MOST_LISTED:
        return list(cases) or [""]
    limits = {limit.name: limit for limit in study.limits}

    def tightness(name: str) -> float:
        own = cases[name]
        ratios = [limits[key].ratio(margin) for key, margin in own.get("limits", {}).items()]
        factor = own.get("reserve_factor", own["load_factor"])
        return min([math.inf if factor is None else factor, *ratios])

    ranked, worst = sorted(cases, key=tightness), analysis.governing_cases or {}
    # A case that governs some check has its place, though others may be tighter in another.
    governing = {worst.get(name) for name in ("load_factor", "reserve_factor", "failure_load", *study.responses)}
    kept = {*[name for name in ranked if name == ranked[0] or name in governing][:most]}
    kept.update([name for name in ranked if name not in kept][: most - len(kept)])
    return [name for name in ranked if name in kept]


def left_out(analysis: Analysis) -> str:
    """Says so, if not every case is listed."""
    count = len(analysis.cases or ())
    return f"The {MOST_LISTED} tightest of {count:,} load cases; the JSON result has them all" * (count > MOST_LISTED)


def listed_loads(analysis: Analysis, design: Design, rows: int) -> Iterator[tuple[int, Load]]:
    """Each [[load]] with its number. One that a load table sets has no size of its own, so it is as in some `rows`."""
    table = origin(analysis)[0].table.case_table
    factors = {row.name: row.factor for row in table.cases} if table else {}
    shown = [name for name in shown_cases(analysis) if name in factors][:rows] if table else []
    for number, load in enumerate(design.loads, 1):
        if table and number in table.changed:
            acting = {name: design.numbered_loads(name).get(number) for name in shown}
            yield from ((number, own.times(1 / factors[name])) for name, own in acting.items() if own)
        else:
            yield number, load


def case_rows(analysis: Analysis) -> list[tuple[str, str, str]]:
    """Each case's name, its sum of loads, and its temperature if any case has its own."""
    study, x = origin(analysis)
    has_own = any(case.temperature is not None for case in study.cases.values())
    has_factors = any(load.factor != 1 for case in study.cases.values() for load in case.loads)
    if not (study.table.cases or has_own or has_factors):
        return []
    unit, usual = units_of(analysis).temperature, study.table.temperature or Settings.temperature
    return [
        (case.name, _sum_words(case), unit.show(scalar(study.one(x)(case.temperature or usual))) * has_own)
        for case in map(study.cases.__getitem__, shown_cases(analysis))
    ]


def _sum_words(case: LoadCase) -> str:
    """Such as "1.35 × dead − 1.5 × wind"."""
    factors = {
        f"load {load.number}" if load.table.case in (None, case.name) else str(load.table.case): load.factor
        for load in case.loads
    }
    terms = (
        f"{'−' if factor < 0 else '+'} " + f"{significant(abs(factor))} × " * (abs(factor) != 1) + name
        for name, factor in factors.items()
    )
    return " ".join(terms).removeprefix("+ ")


def held_in(study: Study) -> dict[int, set[bool]]:
    """By a load's number, whether it is held in each case in which it acts. Self-weight scales in a combination."""
    found: dict[int, set[bool]] = {number: set() for number in range(1, len(study.table.load) + 1)}
    for load in (load for case in study.cases.values() for load in case.loads):
        found[load.number].add(load.is_held)
    return found
