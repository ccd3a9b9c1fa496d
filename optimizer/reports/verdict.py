"""Whether a design holds, and the reserve factor of each check in each load case."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, Literal

from ..analysis import Analysis, origin
from ..studyfile.builders.loads import SIZES_OF_LOADS
from .make_up import materials_of, reference_of
from .words import amount, factor_words, in_case, limit_words

State = Literal["holds", "fails", "unknown"]
_DEFLECTION = "Deflection"


@dataclass(frozen=True)
class Verdict:
    """It "holds" only where the strength was worked out. `remarks` say what else a reader must know of it."""

    state: State
    headline: str
    remarks: tuple[str, ...] = ()


@dataclass(frozen=True)
class Check:
    """`reserve` is what the loads as given may be multiplied by; for a deflection, its limit over it. None is no limit.

    A check that is not `decisive` may fall under 1 in a member that holds.
    """

    case: str
    name: str
    result: str
    reserve: float | None
    detail: str = ""
    decisive: bool = True


def results_by_case(analysis: Analysis) -> Mapping[str, Mapping[str, Any]]:
    return analysis.cases or {"": vars(analysis)}


def checks(analysis: Analysis) -> list[Check]:
    return [check for case, found in results_by_case(analysis).items() for check in _checks(analysis, case, found)]


def check_rows(found: list[Check]) -> list[tuple[str, ...]]:
    """A header, then one row a check."""
    rows = [(check.case, check.name, check.result, factor_words(check.reserve), check.detail) for check in found]
    header = ("Case", "Check", "Result", "Reserve factor", "What, and where")
    return [row[0 if found[0].case else 1 :] for row in (header, *rows)]


def _checks(analysis: Analysis, case: str, found: Mapping[str, Any]) -> list[Check]:
    study, reference = origin(analysis)[0], reference_of(analysis, case)
    # Where the strength is known, it alone says whether the loads are carried.
    by_perfect, listed = analysis.reserve_factor is None, []

    def load(response: str) -> str:
        return "none" if found.get(response) is None else reference.unit.show(found[response])

    if found.get("reserve_factor") is not None:
        detail = found.get("reserve_detail") or found["strength_detail"]
        listed.append(Check(case, "Strength", load("strength"), found["reserve_factor"], detail))
    mode = ": ".join(filter(None, (found["mode"], found.get("mode_detail")))) * (found["load_factor"] is not None)
    listed.append(Check(case, "Buckling", load("critical_load"), found["load_factor"], mode, by_perfect))
    if found.get("failure_load") is not None:
        reserve = found["failure_load"] / reference.size
        listed.append(Check(case, "First failure", load("failure_load"), reserve, "of the perfect member", by_perfect))
    if deflection := found.get("deflection"):
        limit = analysis.limits.get("deflection.max", {}).get("limit")
        detail = f"its limit is {amount(study, 'deflection', limit)}" if limit else "no limit is set"
        listed.append(
            Check(case, _DEFLECTION, amount(study, "deflection", deflection), limit and limit / deflection, detail)
        )
    return listed


def verdict(analysis: Analysis) -> Verdict:
    study = origin(analysis)[0]
    state, finding, cause = _carrying(analysis) if _has_sized_loads(analysis) else _capacities(analysis)
    remarks = (*cause, *_warnings(analysis), *([analysis.catalogue["summary"]] if analysis.catalogue else []))
    missed = "; ".join(
        f"{limit_words(study, limit)} is missed, at {amount(study, limit.response, margin['value'])}"
        + in_case(margin.get("case"))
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
    decisive = (check for check in checks(analysis) if check.decisive and check.name != _DEFLECTION)
    found = [(check.reserve, check) for check in decisive if check.reserve is not None]
    if not found:
        return "unknown", "nothing buckles under these loads", []
    reserve, worst = min(found, key=lambda pair: pair[0])
    case = in_case(worst.case)
    if analysis.reserve_factor is not None:
        state: State = "holds" if reserve >= 1 else "fails"
        return state, f"reserve factor {factor_words(reserve)}", [f"What governs{case}: {worst.detail}."]
    buckles = worst.name == "Buckling"
    event = "it buckles" if buckles else "its material first fails"
    finding = f"{event} at {factor_words(reserve)} times the loads as given{case}"
    return "unknown" if reserve >= 1 else "fails", finding, [f"The mode is {worst.detail}."] * buckles


def _capacities(analysis: Analysis) -> tuple[State, str, list[str]]:
    study, critical = origin(analysis)[0], analysis.critical_load
    load = amount(study, "critical_load", critical, analysis.case) + in_case(analysis.case)
    finding = "it cannot buckle" if critical is None else f"it buckles at {load}"
    remarks = ["The load has no value; give it one for a reserve factor."]
    if analysis.strength is not None:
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
    elif analysis.strength is None and analysis.load_factor is not None:
        warnings.append("Its strength was not asked for; `analyze` this design to get it.")
    buckling = analysis.load_factor
    if buckling is not None and buckling < 1 <= (analysis.reserve_factor or 0) and _has_sized_loads(analysis):
        warnings.append(
            f"It buckles ({analysis.mode}) at {factor_words(buckling)} times the loads as given, "
            "and holds by its reserve after buckling."
        )
    if analysis.theory != "plates":
        warnings.append(
            f"The `{analysis.theory}` theory leaves effects out that may govern; check the design with `plates`."
        )
    return warnings
