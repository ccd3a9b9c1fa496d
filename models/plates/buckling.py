"""One design's buckling modes, at a resolution that is set from its own stresses and then checked."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ..batch import Array
from ..design import Settings
from ..eigen import Modes
from ..loads import Loads
from ..member import Member
from .across import SectionBasis
from .degrees import degrees, skew_allowance
from .load_lines import with_load_lines
from .model import ShellModel
from .naming import ModeName, ModeNamer
from .resolution import MARGIN, Mesher, roughness
from .risk import Estimates
from .sharing import model_of
from .shell import Shell

_REFINEMENTS = 3
# A wall seldom takes more than this many times its estimate; where it does, the member is solved again.
_ABOVE_ESTIMATE = 2.5
# A finer model seldom loses more than this share of a coarse one's load, unless a wall buckles.
_BELOW_COARSE = 0.6
# A mode that is too short multiplies the elements by this; one too sharp across a strip adds this to its degrees.
_SHORTER, _SHARPER = 1.5, (1, 1, 2)


@dataclass(frozen=True, eq=False)
class Buckled:
    """`modes` is None if the held loads alone buckle the member. `mesher` and `estimates` gave the elements."""

    model: ShellModel
    modes: Modes | None
    resolved: bool
    mesher: Mesher
    estimates: Estimates

    def shape(self, mode: int = 0) -> Array:
        """(splines, size)."""
        shapes = self.modes.shapes if self.modes else np.zeros((0, 0))
        return np.asarray(shapes[mode]).reshape(self.model.splines.count, -1)

    @cached_property
    def names(self) -> list[ModeName]:
        count = len(self.modes.factors) if self.modes else 0
        namer = ModeNamer(self.model) if count else None
        return [namer.name(self.shape(mode)) for mode in range(count) if namer]


def buckle(member: Member, loads: Loads, settings: Settings, frame_elements: bool = False) -> Buckled:
    """`frame_elements` is the paper's section: one interior node on each edge."""
    shell = Shell.of(member if frame_elements else with_load_lines(member, loads))
    along = settings.refinement * skew_allowance(shell)
    mesher, across = Mesher(shell, loads), degrees(shell, loads, along)
    section = SectionBasis(shell, None if frame_elements else across)
    # The first model sees the global modes and the stresses; it is kept if no wall is near buckling.
    model = model_of(loads, section, mesher.elements(mesher.counts(along)), across.tobytes())
    estimates = mesher.windowed(Estimates.of(model), section.size)
    weakest = float(estimates.factors.min())
    coarse = model.spectrum.estimate(settings.modes) if model.spectrum else 0.0
    expected = min(coarse, _ABOVE_ESTIMATE * weakest, 1e300)
    likely = min(weakest, _BELOW_COARSE * coarse) if weakest < coarse else 0.0
    section = model.section
    for _ in range(_REFINEMENTS + 1):
        wanted = mesher.counts(along, estimates, expected)
        if section is not model.section or not mesher.fits(model.splines, wanted):
            # Let go of the old model first, which may be large.
            del model
            model = model_of(loads, section, mesher.elements(wanted), across.tobytes())
            section = model.section
        modes = model.buckle(settings.modes, likely)
        if modes is None or not len(modes.factors):
            return Buckled(model, modes, True, mesher, estimates)
        last = min(settings.modes, len(modes.factors)) - 1
        highest = float(modes.factors[last])
        is_short, is_sharp = roughness(modes.shapes[last].reshape(model.splines.count, -1), section)
        # A load above what was expected puts more of the walls at risk.
        fits = highest <= expected or mesher.fits(model.splines, mesher.counts(along, estimates, highest / MARGIN))
        if resolved := fits and not is_short and not is_sharp.any():
            break
        expected, likely = max(expected, highest), 0.97 * float(modes.factors[0])
        along *= _SHORTER if is_short else 1
        if is_sharp.any():
            across = across + np.outer(is_sharp, _SHARPER)
            section = SectionBasis(shell, across)
    return Buckled(model, modes, resolved, mesher, estimates)
