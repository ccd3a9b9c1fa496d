"""A design's figures beside those of CalculiX."""

import math
from dataclasses import dataclass, replace
from typing import Any

from ..analysis import Analysis, load_per_factor, origin
from ..models.batch import scalar
from ..models.response_table import RESPONSES
from ..models.responses import Responses
from .decks.buckling import lowest_modes
from .decks.frequency import shell_frequency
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
    """critload's figures beside those of a CalculiX shell model, in SI. `verify` returns one.

    Attributes
    ----------
    name, trial, theory
        The study, the design's number in its search, and the theory of critload's figures.
    critical_load, shell_load, ratio : float or None
        The buckling load by critload and by CalculiX, in the unit of the first load that scales, and the second over
        the first.
    strength, shell_strength, strength_ratio : float or None
        The same for the strength, from a nonlinear run.
    shell_strength_detail : str or None
        What ended that run.
    bow, local : float or None
        The sizes of its imperfections, m.
    frequency, shell_frequency, frequency_ratio : float or None
        The same for the lowest natural frequency, Hz, where the study names it or a load has mass.
    holds : bool
        Whether the shell model reaches 95 % of each of critload's figures.
    warnings : list of str

    Examples
    --------
    >>> import critload
    >>> plate = {
    ...     "member": {"section": "plate", "length": "300 mm", "width": "200 mm"},
    ...     "walls": {"material": "al", "thickness": "2 mm"},
    ...     "load": [{"type": "in-plane", "nx": "10 kN/m"}],
    ... }
    >>> round(critload.verify(plate, mesh=6).ratio, 1)
    1.0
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
    frequency: float | None = None
    shell_frequency: float | None = None
    frequency_ratio: float | None = None
    holds: bool
    warnings: list[str]

    def to_dict(self) -> dict[str, Any]:
        """Gives the attributes by name, in SI, as `--json` prints them.

        Returns
        -------
        dict
        """
        return dict(vars(self))


def verified(analysis: Analysis, across: int | None = None, nonlinear: bool = False) -> Verification:
    """Over all the load cases; of a long load table, over those that govern or buckle soonest."""
    vibrating = _asks_for_frequency(analysis)
    cases, usual = targets(analysis, nonlinear, vibrating), default_mesh(nonlinear)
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
    if vibrating:
        found = _with_frequency(found, cases, across)
    if not nonlinear:
        return found
    is_stiff = bool(factors) and min(factors) > _STIFF_MESH * cases[0].estimate
    return _with_strength(replace(found, warnings=found.warnings + [_STIFF] * is_stiff), analysis, cases, across)


def _asks_for_frequency(analysis: Analysis) -> bool:
    study, x = origin(analysis)
    has_weights = any(load.mass for load in study.design(study.one(x)).loads)
    return analysis.frequency is not None and ("frequency" in study.work or has_weights)


def _with_frequency(found: Verification, cases: list[Target], across: int) -> Verification:
    """Of bays, the shell model is the one that buckles first, so critload's figure is that bay's too."""
    ours = [scalar(RESPONSES["frequency"].of(Responses(target.design))) for target in cases]
    # Load cases differ in their frequency only by their held loads and their weights.
    distinct = dict(zip(ours, cases, strict=True))
    theirs = min(shell_frequency(target.model(across)) for target in distinct.values())
    return replace(
        found,
        frequency=min(ours),
        shell_frequency=theirs,
        frequency_ratio=theirs / min(ours) if min(ours) else None,
        holds=found.holds and theirs >= HOLDS * min(ours),
    )


def _with_strength(found: Verification, analysis: Analysis, cases: list[Target], across: int) -> Verification:
    crooked, reached = weakest(crooked_models(cases, across), expected_strength(analysis, cases))
    ours, theirs = analysis.strength, reached.factor * load_per_factor(analysis, "strength")
    warnings = {_AT_LEAST: reached.ending in ("lost", "survived"), _UNPROVOKED: reached.factor > crooked.unprovoked}
    return replace(
        found,
        strength=ours,
        shell_strength=theirs,
        strength_ratio=theirs / ours if ours else None,
        shell_strength_detail=reached.detail + (f", in case '{crooked.model.case}'" if crooked.model.case else ""),
        bow=crooked.bow,
        local=crooked.local,
        holds=found.holds and theirs >= HOLDS * (ours or 0.0),
        warnings=found.warnings + [text for text, applies in warnings.items() if applies],
    )
