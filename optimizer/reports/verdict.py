"""Whether a design holds, and what governs that."""

from dataclasses import dataclass
from typing import Literal

from ..analysis import Analysis, origin
from ..studyfile.builders.loads import SIZES_OF_LOADS
from .checks import BUCKLING, checks, governing
from .make_up import materials_of
from .words import amount, factor_words, in_case, limit_words

State = Literal["holds", "fails", "unknown"]


@dataclass(frozen=True)
class Verdict:
    """It "holds" only where the strength was worked out. `remarks` say what else a reader must know of it."""

    state: State
    headline: str
    remarks: tuple[str, ...] = ()


def verdict(analysis: Analysis) -> Verdict:
    study = origin(analysis)[0]
    state, finding, cause = _carrying(analysis) if _has_sized_loads(analysis) else _capacities(analysis)
    remarks = (
        *cause,
        *_tightest_check(analysis),
        *_warnings(analysis),
        *([analysis.catalogue["summary"]] if analysis.catalogue else []),
    )
    missed = "; ".join(
        f"{limit_words(study, limit)} is missed, at {amount(study, limit.response, margin['value'])}"
        + in_case(None if limit.case else margin.get("case"))
        for limit in study.limits
        if not (margin := analysis.limits[limit.name])["met"]
    )
    if state == "fails":
        return Verdict(state, f"Fails: {finding}", remarks + (f"Also, {missed}.",) * bool(missed))
    if missed:
        return Verdict("fails", f"Fails a limit: {missed}", (f"Apart from that, {finding}.", *remarks))
    opening = "Holds" if state == "holds" else "Strength not checked"
    if not _has_sized_loads(analysis):
        opening = "Meets its limits" if study.limits else "No verdict"
    return Verdict(state, f"{opening}: {finding}", remarks)


def _carrying(analysis: Analysis) -> tuple[State, str, list[str]]:
    """Whether it carries the loads as given, by how much, and what governs that."""
    decisive = (check for check in checks(analysis) if check.decisive)
    found = [(check.reserve, check) for check in decisive if check.reserve is not None]
    if not found:
        return "unknown", "nothing buckles under these loads", []
    reserve, worst = min(found, key=lambda pair: pair[0])
    case = in_case(worst.case)
    if analysis.reserve_factor is not None or analysis.collapse_factor is not None:
        state: State = "holds" if reserve >= 1 else "fails"
        return state, f"reserve factor {factor_words(reserve)}", [f"What governs{case}: {worst.detail}."]
    buckles = worst.name == BUCKLING
    event = "it buckles" if buckles else "its material first fails"
    finding = f"{event} at {factor_words(reserve)} times the loads as given{case}"
    return "unknown" if reserve >= 1 else "fails", finding, [f"The mode is {worst.detail}."] * buckles


def _tightest_check(analysis: Analysis) -> list[str]:
    """Where a limit in some load case is nearer than the failure of the member."""
    check = governing(checks(analysis)) if analysis.cases else None
    if check is None or check.to_limit is None or (check.decisive and check.to_limit >= (check.reserve or 0)):
        return []
    return [f"The tightest check is {check.name.lower()}{in_case(check.case)}: {check.result}; {check.bound}."]


def _capacities(analysis: Analysis) -> tuple[State, str, list[str]]:
    study, critical = origin(analysis)[0], analysis.critical_load
    load = amount(study, "critical_load", critical, analysis.case) + in_case(analysis.case)
    finding = "it cannot buckle" if critical is None else f"it buckles at {load}"
    remarks = ["The load has no value; give it one for a reserve factor."]
    if analysis.collapse_load is not None:
        case = (analysis.governing_cases or {}).get("collapse_load")
        finding += (
            f", and it collapses at {amount(study, 'collapse_load', analysis.collapse_load, case)}{in_case(case)}"
        )
        remarks.insert(0, f"What governs: {analysis.collapse_detail}.")
    elif analysis.strength is not None:
        case = analysis.strength_case
        finding += f", and its strength is {amount(study, 'strength', analysis.strength, case)}{in_case(case)}"
        remarks.insert(0, f"What governs: {analysis.strength_detail}.")
    return "unknown", finding, remarks


def _has_sized_loads(analysis: Analysis) -> bool:
    """A load with no value is a unit load, which nothing is meant to carry. Bays have no [[load]]."""
    loads = origin(analysis)[0].table.load
    return all(load.type == "self-weight" or load.given().keys() & SIZES_OF_LOADS for load in loads)


def _warnings(analysis: Analysis) -> list[str]:
    warnings = []
    if unrated := [material.name for material in materials_of(analysis) if not material.has_strength]:
        warnings.append(f"No strength is given for {', '.join(unrated)}, so the figures are the perfect member's.")
    elif analysis.strength is None and analysis.collapse_load is None and analysis.load_factor is not None:
        mend = "set a limit on reserve_factor" if origin(analysis)[0].has_long_table else "`analyze` this design"
        warnings.append(f"Its strength was not asked for; {mend} to get it.")
    buckling = analysis.load_factor
    if buckling is not None and buckling < 1 <= (analysis.reserve_factor or 0) and _has_sized_loads(analysis):
        warnings.append(
            f"It buckles ({analysis.mode}) at {factor_words(buckling)} times the loads as given, "
            "and holds by its reserve after buckling."
        )
    if (analysis.reserve_factor or 1) < 1 <= (analysis.collapse_factor or 0) and _has_sized_loads(analysis):
        warnings.append(f"It first yields or cracks at a reserve factor of {factor_words(analysis.reserve_factor)}.")
    if analysis.theory != "plates":
        warnings.append(
            f"The `{analysis.theory}` theory leaves effects out that may govern; check the design with `plates`."
        )
    return warnings
