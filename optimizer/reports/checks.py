"""Each check in each load case, with its reserve factor, and the one that governs."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from typing import Any

from ..analysis import Analysis, origin
from ..studyfile.objectives import Limit
from .make_up import reference_of
from .words import amount, factor_words

BUCKLING = "Buckling"
_STRENGTH, _COLLAPSE = ("strength", "reserve_factor"), ("collapse_load", "collapse_factor")


@dataclass(frozen=True)
class Check:
    """`reserve` is what the loads as given may be multiplied by; for any other figure, its ratio to its limit.

    A `decisive` check says whether the loads are carried; any other may fall under 1 in a member that holds.
    `to_limit` is its ratio to the tightest limit on it, which is met from 1 up, and `bound` that limit in words.
    None is no limit.
    """

    case: str
    name: str
    result: str
    reserve: float | None
    detail: str = ""
    decisive: bool = False
    to_limit: float | None = None
    bound: str = ""

    @property
    def remark(self) -> str:
        return "; ".join(filter(None, (self.detail, self.bound)))


def results_by_case(analysis: Analysis) -> Mapping[str, Mapping[str, Any]]:
    return analysis.cases or {"": analysis.to_dict()}


def checks(analysis: Analysis, cases: Iterable[str] | None = None) -> list[Check]:
    """In these load cases; by default in all."""
    results = results_by_case(analysis)
    return [own for case in cases or results for own in _CaseChecks(analysis, case, results[case])]


def governing(found: list[Check]) -> Check | None:
    """The one that is nearest to failing or to missing a limit, or furthest past that."""
    ratios = [(ratio, own) for own in found for ratio in (own.to_limit, own.reserve if own.decisive else None)]
    known = [(ratio, own) for ratio, own in ratios if ratio is not None]
    return min(known, key=lambda pair: pair[0])[1] if known else None


def check_rows(found: list[Check]) -> list[tuple[str, ...]]:
    """A header, then one row a check."""
    marked = governing(found) if found[0].case else None
    rows = [
        (own.case, own.name + " (governs)" * (own is marked), own.result, factor_words(own.reserve), own.remark)
        for own in found
    ]
    header = ("Case", "Check", "Result", "Reserve factor", "What, and where")
    return [row[0 if found[0].case else 1 :] for row in (header, *rows)]


class _CaseChecks:
    """Strength, buckling and first failure; the deflection; and whatever else has a limit in this case."""

    def __init__(self, analysis: Analysis, case: str, found: Mapping[str, Any]) -> None:
        self._analysis, self._study, self._case, self._found = analysis, origin(analysis)[0], case, found
        self._limits = [limit for limit in self._study.limits if limit.is_checked_in(case)]
        self._reference = reference_of(analysis, case)

    def __iter__(self) -> Iterator[Check]:
        found, shown = self._found, {"critical_load", "load_factor"}
        # Where the strength is known, the perfect member's figures do not say whether the loads are carried.
        by_perfect = self._analysis.reserve_factor is None and self._analysis.collapse_factor is None
        may_yield = found.get("collapse_factor") is not None
        if may_yield:
            shown |= {*_COLLAPSE}
            yield self._of_a_load("Collapse", _COLLAPSE, found["collapse_factor"], found["collapse_detail"], True)
        if found.get("reserve_factor") is not None:
            shown |= {*_STRENGTH}
            detail = found.get("reserve_detail") or found["strength_detail"]
            # A study that designs for collapse lets the member yield, but where it limits the strength.
            decides = not (may_yield and "collapse" in self._study.work) or bool(self._tightest(_STRENGTH)[1])
            yield self._of_a_load("Strength", _STRENGTH, found["reserve_factor"], detail, decides)
        mode = ": ".join(filter(None, (found["mode"], found.get("mode_detail")))) * (found["load_factor"] is not None)
        yield self._of_a_load(BUCKLING, ("critical_load", "load_factor"), found["load_factor"], mode, by_perfect)
        if found.get("failure_load") is not None:
            shown.add("failure_load")
            reserve = found["failure_load"] / self._reference.size
            yield self._of_a_load("First failure", ("failure_load",), reserve, "of the perfect member", by_perfect)
        others = ["deflection"] * bool(found.get("deflection")) + [limit.quantity for limit in self._limits]
        yield from (self._of_a_figure(name) for name in dict.fromkeys(others) if name not in shown)

    def _of_a_load(
        self, label: str, names: tuple[str, ...], reserve: float | None, detail: str, decisive: bool
    ) -> Check:
        """`names` are the load and its factor."""
        load = self._found.get(names[0])
        result = "none" if load is None else self._reference.unit.show(load)
        return Check(self._case, label, result, reserve, detail, decisive, *self._tightest(names))

    def _of_a_figure(self, name: str) -> Check:
        margins = [self._margin(limit) for limit in self._limits if limit.quantity == name]
        value = margins[0]["value"] if margins else self._found[name]
        ratio, bound = self._tightest((name,))
        # A reserve factor has a meaning only between positive numbers.
        reserve = ratio if all(min(own["value"] or 0, own["limit"]) > 0 for own in margins) else None
        label, detail = self._study.response_table[name].label, self._found.get(f"{name}_detail") or ""
        result = amount(self._study, name, value, self._case)
        return Check(self._case, label, result, reserve, detail, False, ratio, bound or "no limit is set")

    def _tightest(self, names: tuple[str, ...]) -> tuple[float | None, str]:
        """The least ratio to a limit on any of these responses, and that limit in words."""
        ratios = {limit: limit.ratio(self._margin(limit)) for limit in self._limits if limit.quantity in names}
        if not ratios:
            return None, ""
        limit = min(ratios, key=ratios.__getitem__)
        return ratios[limit], f"its limit is {amount(self._study, limit.quantity, limit.value, self._case)}"

    def _margin(self, limit: Limit) -> Mapping[str, Any]:
        margin: Mapping[str, Any] = self._found["limits"][limit.name]
        return margin
