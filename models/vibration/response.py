"""The lowest natural frequency of a load case, as the least of four smooth branches."""

from collections.abc import Callable
from functools import cached_property, partial
from weakref import WeakKeyDictionary, proxy

import numpy as np

from ..batch import Array
from ..cases import Case, least
from ..eigen import NotSolvedError
from ..errors import InputError
from ..plates.solver import PlateDesign
from ..responses import Responses
from .beam import BeamFrequencies, beam_frequencies
from .estimates import SectionEstimates, with_shear_deformation
from .loading import preloads, require_frequency
from .plates import UNRESOLVED, shell_modes
from .result import BUCKLED, MOTIONS, SECTION, Vibration

WORK = "frequency"
BRANCHES = (*MOTIONS, SECTION)
"""Modes that move the section along y, along z and round x, and those that change its shape."""
NOT_CONVERGED = "The beam's frequency has not converged to 0.5 %."
SECTION_MOVES = "The section may distort as it vibrates, which `beam` does not see; check the frequency with `plates`."
SHEAR_MATTERS = (
    "Shear deformation, which `beam` leaves out, may lower the frequency by 3 % or more; check it with `plates`."
)
NOT_FOUND = "The lowest natural frequency could not be found; check the sizes and their units."
_NOTICEABLE = 0.97
# By Dunkerley's sum, a mode of the section this many times as high as the beam's pulls that one down by 3 %.
_APART = 4.0


class _Frequencies:
    """Of one load case. Arrays are (n,) or (1,), in Hz, and NaN where the work is spared or does not apply."""

    def __init__(self, case: Case) -> None:
        self._case, self._member, self._loads = case, case.member, case.loads

    @cached_property
    def exact(self) -> dict[str, Array]:
        if not self._is_known:
            return dict.fromkeys(BRANCHES, np.full(1, np.nan))
        if self._case.design.theory == "beam":
            by_field = self._beam.by_field
            return by_field | {SECTION: np.max(list(by_field.values()), axis=0)}
        rows = [self._branches_of(found, row) for row, found in enumerate(self._shells)]
        return {name: np.array([row[name] for row in rows]) for name in BRANCHES}

    @cached_property
    def estimated(self) -> dict[str, Array]:
        member, section = self._member, self._section_estimates
        if member.skin:
            whole = dict.fromkeys(MOTIONS, section.whole_panel(member.skin))
        elif member.has_straight_axis and all(not load.actions().corners for load in preloads(self._loads)):
            whole = with_shear_deformation(member, self._beam)
        else:
            return dict.fromkeys(BRANCHES, np.ones(1))
        return whole | {SECTION: np.where(np.isfinite(section.lowest), section.lowest, whole["w"])}

    @cached_property
    def warnings(self) -> dict[str, Array]:
        if not self._is_known:
            return {}
        if self._case.design.theory != "beam":
            texts = dict.fromkeys(text for found in self._shells for text in found.warnings)
            return {text: np.array([text in found.warnings for found in self._shells]) for text in texts}
        lowest = self._beam.lowest
        return {
            BUCKLED: lowest == 0,
            NOT_CONVERGED: ~self._beam.converged,
            SECTION_MOVES: self._section_estimates.lowest < _APART * lowest,
            SHEAR_MATTERS: least([self.estimated[name] for name in MOTIONS]) < _NOTICEABLE * lowest,
        }

    def detail(self, row: int) -> str | None:
        if not self._is_known:
            return None
        theory = self._case.design.theory
        words = self._beam.in_words(row) if theory == "beam" else self._shells[row % len(self._shells)].detail
        is_uncertain = any(rows[row % len(rows)] for rows in self.warnings.values())
        return words and words + f"; `{theory}` may overstate it" * bool(is_uncertain)

    def _branches_of(self, found: Vibration, row: int) -> dict[str, float]:
        """A shell model finds the lowest few modes. Any other branch lies higher, and its estimate stands in."""
        estimates = {name: float(values[row % len(values)]) for name, values in self.estimated.items()}
        # Fields that vibrate together have one estimate.
        met = {
            name: [own for kind, own in found.by_kind.items() if estimates[kind] == estimate]
            for name, estimate in estimates.items()
        }
        return {name: min(met[name], default=max(found.others, estimates[name])) for name in BRANCHES}

    @cached_property
    def _is_known(self) -> bool:
        try:
            require_frequency(self._case.design)
        except InputError:
            return False
        return WORK not in self._case.spared or self._case.has_noted(WORK)

    @cached_property
    def _beam(self) -> BeamFrequencies:
        return beam_frequencies(self._member, self._loads, self._case.design.settings)

    @cached_property
    def _shells(self) -> list[Vibration]:
        return [Vibration(**stored) for stored in self._case.noted(WORK, _solved)]

    @cached_property
    def _section_estimates(self) -> SectionEstimates:
        return SectionEstimates(self._member, self._loads)


_BY_CASE: WeakKeyDictionary[Case, _Frequencies] = WeakKeyDictionary()


def _of(case: Case) -> _Frequencies:
    """Kept for as long as the case is, so that its branches, warnings and words share one solve."""
    if case not in _BY_CASE:
        _BY_CASE[case] = _Frequencies(proxy(case))
    return _BY_CASE[case]


def _solved(design: PlateDesign) -> dict[str, object]:
    try:
        return vars(shell_modes(design.member, design.loads, design.settings).vibration())
    except NotSolvedError:
        # The design's other responses do not depend on this one.
        return vars(Vibration(np.nan, None, {}, np.nan, [NOT_FOUND]))


def exact(branch: str) -> Callable[[Responses], Array]:
    return lambda responses: responses.least(lambda case: _of(case).exact[branch])


def estimated(branch: str) -> Callable[[Responses], Array]:
    return lambda responses: responses.least(lambda case: _of(case).estimated[branch])


def warnings(responses: Responses, is_asked: bool = True) -> dict[str, Array]:
    """Each message with the designs that it concerns in any load case.

    A study that neither names the frequency nor has a weight gets none; its `detail` has the caution.
    """
    if not (is_asked or any(load.mass for load in responses.design.loads)):
        return {}
    texts = (BUCKLED, NOT_CONVERGED, SECTION_MOVES, SHEAR_MATTERS, UNRESOLVED, NOT_FOUND)
    return {text: responses.greatest(partial(_is_warned, text)) > 0 for text in texts}


def _is_warned(text: str, case: Case) -> Array:
    return np.asarray(_of(case).warnings.get(text, np.zeros(1)), dtype=float)


def detail(responses: Responses, row: int) -> str | None:
    """How one design moves in its lowest mode, in the responses' one load case."""
    return next((_of(case).detail(row) for case in responses.cases.values()), None)
