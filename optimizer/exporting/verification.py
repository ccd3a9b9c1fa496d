"""A design's figures beside those of CalculiX."""

import math
from dataclasses import dataclass, replace
from typing import Any

from ..analysis import Analysis, load_per_factor
from .decks.buckling import lowest_modes
from .decks.strength import weakest
from .formats import shortfalls
from .target import Target, crooked_models, default_mesh, expected_strength, targets

# The shell model's own mesh is good to a few per cent.
HOLDS = 0.95
# Where CalculiX buckles this much later than `plates`, it is most often the mesh that is too stiff.
_STIFF_MESH = 1.04
_COARSE = "A mesh under {} can overstate a local load, and so pass a design that does not hold."
_STIFF = "The shell model buckles well above `plates`, so its strength may be too high as well; try a finer mesh."
_AT_LEAST = "CalculiX found neither a failure nor a limit point, so the shell model may carry more than its figure."
_UNPROVOKED = "The shell model passed a buckling mode whose imperfection is 0, so its strength may be overstated."


@dataclass(frozen=True, kw_only=True)
class Verification:
    """critload's loads and those of the `shell`, in SI. Each ratio is CalculiX's over critload's, where both have one.

    The design `holds` if the shell carries 95 % of each load. Only a nonlinear run gives the strengths, with what ends
    it and the sizes of its `bow` and `local` wave, m.
    """

    name: str
    trial: int | None
    theory: str
    critical_load: float | None
    shell_load: float | None
    ratio: float | None
    strength: float | None = None
    shell_strength: float | None = None
    strength_ratio: float | None = None
    shell_strength_detail: str | None = None
    bow: float | None = None
    local: float | None = None
    holds: bool
    warnings: list[str]

    def to_dict(self) -> dict[str, Any]:
        """What `--json` prints."""
        return dict(vars(self))


def verified(analysis: Analysis, across: int | None = None, nonlinear: bool = False) -> Verification:
    """Over all the load cases."""
    cases, usual = targets(analysis, nonlinear), default_mesh(nonlinear)
    across, size = across or usual, load_per_factor(analysis, "critical_load")
    factors = [lowest_modes(t.model(across), t.estimate)[0].factor for t in cases if math.isfinite(t.estimate)]
    load = min(factors) * size if factors else None
    ratio = load and analysis.critical_load and load / analysis.critical_load
    found = Verification(
        name=analysis.name,
        trial=analysis.trial,
        theory=analysis.theory,
        critical_load=analysis.critical_load,
        shell_load=load,
        ratio=ratio or None,
        holds=(load or math.inf) >= HOLDS * (math.inf if analysis.critical_load is None else analysis.critical_load),
        warnings=analysis.warnings + shortfalls(analysis) + [_COARSE.format(usual)] * (across < usual),
    )
    if not nonlinear:
        return found
    is_stiff = bool(factors) and min(factors) > _STIFF_MESH * cases[0].estimate
    return _with_strength(replace(found, warnings=found.warnings + [_STIFF] * is_stiff), analysis, cases, across)


def _with_strength(found: Verification, analysis: Analysis, cases: list[Target], across: int) -> Verification:
    crooked, reached = weakest(crooked_models(cases, across), expected_strength(analysis, cases))
    ours, theirs = analysis.strength, reached.factor * load_per_factor(analysis, "strength")
    doubts = {_AT_LEAST: reached.ending in ("lost", "survived"), _UNPROVOKED: reached.factor > crooked.unprovoked}
    return replace(
        found,
        strength=ours,
        shell_strength=theirs,
        strength_ratio=theirs / ours if ours else None,
        shell_strength_detail=reached.detail + (f", in case '{crooked.model.case}'" if crooked.model.case else ""),
        bow=crooked.bow,
        local=crooked.local,
        holds=found.holds and theirs >= HOLDS * (ours or 0.0),
        warnings=found.warnings + [text for text, applies in doubts.items() if applies],
    )
