"""Chooses the elements along the member, and judges whether a mode fits them."""

from functools import cached_property
from itertools import pairwise

import numpy as np

from ..batch import Array, scalar
from ..errors import InputError
from ..geometry.curves import Curve
from ..geometry.section import cross
from ..loads import Actions, Loads
from .across import OF_LINES, SectionBasis
from .risk import Estimates
from .shell import Shell
from .splines import DEGREE, Splines
from .windows import windowed

MAX_ELEMENTS = 2500
# A stretch of wall is resolved unless its estimate is this far above the load that is expected.
MARGIN = 1.25
# Quartic splines give a sine wave's load to 0.1 % with this many elements a half-wave.
_PER_HALF_WAVE = 1.6
# The fewest elements, which is ample for a global mode.
_COARSEST = 10
# An element is at most this much longer than the one before it.
_GROWTH = 0.6
# Elements that are this much longer than wanted are not worth another solve.
_SLACK = 1.15
# Beside a support, a step or a stiffener, and again under a point load, elements are shorter by these factors.
_AT_MARK, _AT_POINT = 0.6, 0.4
# Marks nearer than this share of the section's size are one.
_TOGETHER = 0.03
# A power law's slope may be infinite at x = 0, where the first element is then this share of the length.
_GRADED_START = 0.005
# The shortest half-wave over the width, with clamped junctions and the worst stress: in bending, and of an outstand.
_PLATE_WAVE, _OUTSTAND_WAVE = 0.5, 1.5
# How that of an outstand grows with its root's flexibility.
_ROOT_YIELDING = 4.12
# A cylinder's half-wave over √(radius × thickness).
_CYLINDER_WAVE = 1.7
# A curve that turns further than this, rad, can flatten as a tube does.
_HALF_TUBE = 2.5
# A flat with a lip distorts in half-waves of three times its width or more.
_DISTORTION_ELEMENT = 2.5
# The second differences of a sine wave's amplitudes are 2 - 2 cos(k h) times those: this at 1.5 elements a half-wave.
_ROUGHEST = 3.0
# The share of a mode's bending that the highest polynomials may have.
_HIGHEST_SHARE = 0.03
# How often an edge is repeated: a kink or a step frees the slope, and a force across the member the curvature.
_KINK, _FORCE, _SMOOTH = DEGREE, DEGREE - 1, 1


class Mesher:
    """Sizes are shares of the length, at the points `xi`."""

    def __init__(self, shell: Shell, loads: Loads) -> None:
        self.shell, self.repeats, self.points = shell, {0.0: _SMOOTH, 1.0: _SMOOTH}, list[float]()
        member = shell.member
        self.repeats |= dict.fromkeys(shell.at[1:-1].tolist(), _KINK)
        self._mark([*(scalar(inner.at) for inner in member.interior_supports), *_steps(shell)], _KINK)
        self._mark([scalar(stiffener.at) for stiffener in member.stiffeners], _FORCE)
        for load in loads:
            self._mark_load(load.actions())
        self._mark([scalar(brace.place) for brace in member.braces if brace.place is not None], _FORCE)
        self.marks = np.array(sorted(self.repeats))
        near = np.geomspace(1e-5, 0.01, 13)
        around = np.add.outer(self.marks, np.concatenate([-near, [0], near])).ravel()
        self.xi = np.unique(np.clip(np.concatenate([np.linspace(0, 1, 201), around]), 0, 1))

    def elements(self, counts: Array) -> Splines:
        if counts[-1] > MAX_ELEMENTS:
            raise InputError(
                "member.length",
                f"needs {counts[-1]:.0f} elements along it and `plates` takes {MAX_ELEMENTS}; "
                'check the sizes and their units, or use theory = "beam"',
            )
        edges = [np.zeros(1)]
        for (_, low), (stop, high) in pairwise(zip(self.marks, np.interp(self.marks, self.xi, counts), strict=True)):
            inner = np.linspace(low, high, int(np.ceil(high - low - 1e-6)) + 1)[1:-1]
            edges += [np.interp(inner, counts, self.xi), np.full(self.repeats[stop], stop)]
        return Splines(np.concatenate(edges))

    def counts(self, refinement: float, estimates: Estimates | None = None, load_factor: float = 0.0) -> Array:
        """How many elements are wanted up to each point: enough for the strips that could buckle below the factor."""
        xi, size = self.xi, np.full(len(self.xi), self._longest)
        if estimates is not None:
            after = np.searchsorted(estimates.xi, xi).clip(1, len(estimates.xi) - 1)
            at_risk = estimates.factors < MARGIN * load_factor
            size = np.minimum(size, np.where(at_risk[after] | at_risk[after - 1], self._waves, 1).min(axis=1))
        marked = np.searchsorted(xi, self.marks)
        size[marked] = _AT_MARK * np.minimum(size[marked], self._disturbed[marked])
        size[np.unique(marked[np.abs(np.subtract.outer(self.points, self.marks)).argmin(axis=1)])] *= _AT_POINT
        if any(len(wall.parts) > len(wall.steps) + 1 for wall in self.shell.member.walls.values()):
            size[0] = min(size[0], _GRADED_START)
        size = np.minimum(
            np.minimum.accumulate(size - _GROWTH * xi) + _GROWTH * xi,
            np.minimum.accumulate((size + _GROWTH * xi)[::-1])[::-1] - _GROWTH * xi,
        )
        return np.concatenate([[0], np.cumsum(np.diff(xi) * 2 * refinement / (size[1:] + size[:-1]))])

    def windowed(self, estimates: Estimates, unknowns: int) -> Estimates:
        """Those that a model with this many unknowns a section can afford to follow. A panel follows them all."""
        return estimates if self.shell.member.is_panel else windowed(estimates, self.xi, self._waves, unknowns)

    def fits(self, splines: Splines, counts: Array) -> bool:
        return bool(np.diff(np.interp(splines.edges, self.xi, counts)).max() <= _SLACK)

    @cached_property
    def _together(self) -> float:
        return min(_TOGETHER * float(self.shell.widths(self.shell.at).max(axis=1).min()) / self.shell.length, 0.01)

    def _mark_load(self, actions: Actions) -> None:
        for point in actions.points:
            line = None if point.bearing is None else point.spread(self.shell.length)
            ends = [scalar(line.start), scalar(line.end)] if line else []
            if scalar(point.value):
                is_sharp = not ends or ends[1] - ends[0] < 2 * self._together
                self.points += [scalar(point.at)] if is_sharp else ends
                self._mark([scalar(point.at)] * is_sharp, _FORCE)
            self._mark(ends, _SMOOTH)
        self._mark([scalar(end) for line in actions.lines for end in (line.start, line.end)], _SMOOTH)
        self._mark([scalar(torque.at) for torque in actions.torques], _KINK)
        self.points += [1.0] * len(actions.corners)

    def _mark(self, places: list[float], repeats: int) -> None:
        for at in places:
            if min(abs(at - other) for other in self.repeats) > self._together:
                self.repeats[at] = repeats

    @cached_property
    def _longest(self) -> float:
        """A section with more than one inner plate, or a held one, can distort in waves that no estimate sees."""
        shell = self.shell
        widths = shell.widths(shell.at).min(axis=0)
        inner = sorted(widths[run].sum() for run in shell.plates if all(shell.free_edges[i] is None for i in run))
        if shell.member.is_panel:
            # An even load puts all of a panel's skin at risk.
            return float(min(1 / _COARSEST, self._waves.max(axis=1).min()))
        longest = min([1 / _COARSEST, *(_ovalling_wave(shell, curve) / _PER_HALF_WAVE for curve in shell.curves)])
        can_distort = len(inner) > 1 and not shell.section.is_tube
        if not (can_distort or any(brace.place is None for brace in shell.member.braces)):
            return longest
        widest = max([widths.max(), *(widths[curve.strips].sum() for curve in shell.curves)])
        width = max(inner[-2] if can_distort else widest, widest / 4)
        return float(min(longest, _DISTORTION_ELEMENT * width / shell.length))

    @cached_property
    def _waves(self) -> Array:
        """The element for each strip's shortest buckle, (xi, strips)."""
        shell, widths = self.shell, self.shell.widths(self.xi)
        stretch = {
            name: min(float(d[0, 0] / d[1, 1]) ** 0.25 for d in (part.stiffness.bending[0] for part in wall.parts))
            for name, wall in shell.member.walls.items()
        }
        waves, ways = np.empty_like(widths), shell.section.spans[0] / shell.section.widths[0, :, None]
        for run in shell.plates:
            ratio = _PLATE_WAVE if all(shell.free_edges[i] is None for i in run) else _outstand_wave(shell, run)
            turn = float(np.abs(cross(ways[run[:-1]], ways[run[1:]])).sum()) * len(run) / max(len(run) - 1, 1)
            turn = next((float(curve.turns.sum()) for curve in shell.curves if run[0] in curve.strips), turn)
            for name in dict.fromkeys(shell.section.strips[i].wall for i in run):
                own = [i for i in run if shell.section.strips[i].wall == name]
                width = widths[:, own].sum(axis=1, keepdims=True)
                if shell.member.is_panel and len(own) < len(run):
                    # The skin buckles with the stringers' feet beside it, which take less part as they are thicker.
                    width = widths[:, run] @ (shell.thicknesses[run].min() / shell.thicknesses[run])[:, None]
                curved = _CYLINDER_WAVE * np.sqrt(width * shell.thicknesses[own[0]] / max(turn, 1e-300))
                waves[:, own] = stretch[name] * np.minimum(ratio * width, curved)
        return np.asarray(waves / shell.length / _PER_HALF_WAVE)

    @cached_property
    def _disturbed(self) -> Array:
        """A disturbance dies away over the depth of the deepest plate."""
        shell = self.shell
        run = max(shell.plates, key=lambda run: np.abs(shell.section.spans[0, run] @ [0.1, 1]).sum())
        is_outstand = any(shell.free_edges[i] is not None for i in run)
        waves = self._waves[:, run].min(axis=1) * (_PLATE_WAVE / _outstand_wave(shell, run) if is_outstand else 1)
        return np.asarray(self._waves.max(axis=1) if shell.member.is_panel else waves)


def _outstand_wave(shell: Shell, run: list[int]) -> float:
    """Its half-wave over its width grows as the walls at its root give way."""
    roots = [line for line in shell.section.ends[:, run].ravel().tolist() if line in shell.folds]
    meeting = shell.section.meeting[roots[0]] if len(run) == len(roots) == 1 else []
    holding = [strip for strip in meeting if shell.free_edges[strip] is None]
    if not holding:
        return _OUTSTAND_WAVE
    widths = shell.widths(shell.at)
    bending = {strip: [part.stiffness.bending[0, 1, 1] for part in shell.walls[strip].parts] for strip in meeting}
    # As stiff as they can be: clamped at the far side, and no wider than the buckle is long.
    spring = sum(4 * max(bending[i]) / np.minimum(widths[:, i], _OUTSTAND_WAVE * widths[:, run[0]]) for i in holding)
    yielding = min(bending[run[0]]) / (spring * widths[:, run[0]]).max()
    return float(_OUTSTAND_WAVE * (1 + _ROOT_YIELDING * yielding) ** 0.25)


def _ovalling_wave(shell: Shell, curve: Curve) -> float:
    """The half-wave in which a long tube flattens, over the length; endless for a curve that is no more than a fold."""
    if curve.turns.sum() < _HALF_TUBE:
        return np.inf
    radius = shell.widths(shell.at)[:, curve.strips].sum(axis=1).min() / curve.turns.sum()
    parts = [part.stiffness for strip in curve.strips for part in shell.walls[strip].parts]
    ratio = min(1 / (part.compliance[0, 0, 0] * part.bending[0, 1, 1]) for part in dict.fromkeys(parts))
    # Two waves round it, from the semi-membrane theory of Vlasov: π R (E t R² / 144 D)^¼.
    return float(np.pi * radius * (ratio * radius**2 / 144) ** 0.25 / shell.length)


def _steps(shell: Shell) -> list[float]:
    """Where a wall really changes."""
    found = []
    for wall in shell.member.walls.values():
        for at in map(scalar, wall.steps):
            before, after = wall.along(lambda w: w.abd.reshape(-1), np.array([[np.nextafter(at, -1), at]])).T
            found += [at] * (not np.allclose(before, after, rtol=1e-9, atol=0))
    return found


def roughness(shape: Array, section: SectionBasis) -> tuple[bool, Array]:
    """Whether a mode (splines, size) is too short for the elements, and too sharp for each strip's polynomials."""
    probe, weights = section.sampled
    on_points = shape[:, probe.columns].swapaxes(0, 1)
    moved = on_points @ probe.local[0].swapaxes(1, 2) * np.sqrt(weights)[:, None, None]
    is_short = bool(np.linalg.norm(np.diff(moved, 2, axis=1)) > _ROUGHEST * np.linalg.norm(moved))
    # The functions' curvatures are orthonormal, so their squares are shares of the bending across the strips.
    bending = np.sum((on_points @ probe.local[2, :, 2, :, None]) ** 2 * weights[:, None, None]) + np.sum(moved**2)
    highest = section.columns[np.arange(len(section.counts)), OF_LINES + section.counts.sum(axis=1) - 1]
    shares = (
        np.sum(shape[:, highest] ** 2, axis=0) / bending * (section.counts[:, 2] > 2) * (not section.frame_elements)
    )
    return is_short, (shares.sum() > _HIGHEST_SHARE) & (shares > shares.max() / 10)
