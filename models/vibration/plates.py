"""Natural frequencies by the `plates` theory: (K - G) x = ω² M x for one design, by Lanczos's method (ARPACK).

The elements are chosen as for buckling, and refined until the lowest mode fits them.
"""

from dataclasses import dataclass

import numpy as np
from scipy.sparse.linalg import ArpackError, LinearOperator, eigsh

from ..batch import Array, scalar
from ..design import Settings
from ..eigen import Modes, NotSolvedError
from ..loads import Loads
from ..member import Member
from ..plates.across import SectionBasis
from ..plates.degrees import degrees, skew_allowance
from ..plates.model import ShellModel
from ..plates.resolution import Mesher, roughness
from ..plates.risk import Estimates, usage
from ..plates.shear_correction import corrected, shear_energies
from ..plates.shell import Shell
from ..sparse import Factor, Matrix
from .loading import preloads, skin_mass, weights
from .naming import is_sliding, name_mode
from .plates_inertia import mass_matrix, with_stiffener_modes
from .result import BUCKLED, SECTION, Vibration, hertz

UNRESOLVED = "The mode is finer than the model resolves, so the frequency may be overstated. Raise solver.refinement."
STIFFENER_VIBRATES = "a stiffener vibrates by itself"
_REFINEMENTS = 3
# Those past the lowest show which other parts are close, and may lose more to transverse shear.
_MODES = (3, 9, 27)
_RESIDUAL = 1e-3
# Past half of its buckling load, a long wall's lowest mode has short waves, which tend to those of its buckle.
_SHORT_WAVES = 2.0
# A mode that is too short multiplies the elements by this; one too sharp across a strip adds this to its degrees.
_SHORTER, _SHARPER = 1.5, (1, 1, 2)


@dataclass(frozen=True, eq=False)
class ShellModes:
    """`modes` has the squares of circular frequencies, and is None if the held loads buckle the member."""

    model: ShellModel
    mass: Matrix
    modes: Modes | None
    resolved: bool

    def shape(self, mode: int = 0) -> Array:
        """(splines, size)."""
        assert self.modes
        return np.asarray(self.modes.shapes[mode]).reshape(self.model.splines.count, -1)

    def vibration(self) -> Vibration:
        if self.modes is None:
            return Vibration(0.0, None, {SECTION: 0.0}, 0.0, [BUCKLED])
        squared, names = self.modes.factors.copy(), [name_mode(self.model, shape) for shape in self.modes.shapes]
        squared[0], is_stiffener = with_stiffener_modes(self.model, self.mass, squared[0], self.shape())
        if is_stiffener:
            names[0] = SECTION, STIFFENER_VIBRATES
        found = hertz(squared).tolist()
        by_kind = {kind: frequency for (kind, _), frequency in zip(names[::-1], found[::-1], strict=True)}
        warnings = [UNRESOLVED] * (not self.resolved) + [BUCKLED] * (not found[0])
        return Vibration(found[0], names[0][1], by_kind, found[-1], warnings)


def shell_modes(member: Member, loads: Loads, settings: Settings) -> ShellModes:
    shell, held, added = Shell.of(member), preloads(loads), weights(loads)
    along = settings.refinement * skew_allowance(shell)
    mesher, across = Mesher(shell, held + added), degrees(shell, held + added, along)
    section = SectionBasis(shell, across)
    model = ShellModel(held, section, mesher.elements(mesher.counts(along)))
    risks = _buckling_risks(model)
    for _ in range(_REFINEMENTS + 1):
        wanted = mesher.counts(along, risks, _SHORT_WAVES)
        if section is not model.section or not mesher.fits(model.splines, wanted):
            del model  # which may be large
            model = ShellModel(held, section, mesher.elements(wanted))
        mass = mass_matrix(model, added, scalar(skin_mass(loads)))
        if (modes := _lowest_modes(model, mass)) is None:
            return ShellModes(model, mass, None, True)
        is_short, is_sharp = roughness(modes.shapes[0].reshape(model.splines.count, -1), section)
        if resolved := not is_short and not is_sharp.any():
            break
        along *= _SHORTER if is_short else 1
        if is_sharp.any():
            across = across + np.outer(is_sharp, _SHARPER)
            section = SectionBasis(shell, across)
    return ShellModes(model, mass, modes, resolved)


def _buckling_risks(model: ShellModel) -> Estimates | None:
    """The factor on the held loads at which each strip may buckle."""
    if model.held is None:
        return None
    used = model.splines.weights > 0
    return Estimates(model.splines.xi[used], 1 / np.maximum(usage(model, model.held), 1e-300)[used])


def _lowest_modes(model: ShellModel, mass: Matrix) -> Modes | None:
    stiffness = model.stiffness if model.held_geometric is None else model.stiffness - model.held_geometric
    factor = model.factor if model.held is None else stiffness.factor()
    if factor is None:
        return None
    for count in _MODES:
        squared, shapes = _eigenpairs(factor, mass, count)
        if kept := [index for index, shape in enumerate(shapes) if not is_sliding(model, shape)]:
            along = [model.splines.derivatives(shape.reshape(model.splines.count, -1)) for shape in shapes[kept]]
            shear = shear_energies(model.walls, model.splines, along)
            return corrected(Modes(squared[kept], shapes[kept]), model.stiffness, stiffness, shear)
    raise NotSolvedError("the panel's lowest modes all slide in its own surface; check its sizes and their units")


def _eigenpairs(factor: Factor, mass: Matrix, count: int) -> tuple[Array, Array]:
    """The lowest ω², ascending, and their shapes: the largest eigenvalues of L⁻¹ M L⁻ᵀ are their inverses."""
    size = factor.ordering.count
    start = np.random.default_rng(0).standard_normal(size)
    # ARPACK's tolerance is absolute for very small eigenvalues, such as a tiny member has.
    scale = np.linalg.norm(start) / np.linalg.norm(factor.forward(mass @ factor.backward(start)))
    operator = LinearOperator((size, size), lambda x: scale * factor.forward(mass @ factor.backward(x)), dtype=float)
    try:
        inverse, vectors = eigsh(operator, count, which="LA", v0=start, ncv=min(size, 3 * count + 3), tol=_RESIDUAL)
    except ArpackError:
        raise NotSolvedError("the lowest natural frequency could not be isolated") from None
    return scale / inverse[::-1], np.array([factor.backward(vector) for vector in vectors.T[::-1]])
