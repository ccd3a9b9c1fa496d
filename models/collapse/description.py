"""An inelastic path in words, as load against deflection, and as a map of where the walls have yielded."""

import numpy as np

from ..strength.description import most_moved
from .equilibrium import InelasticMember
from .path import Ending, InelasticPath
from .result import Collapse
from .walls import History

HELD_LOADS_COLLAPSE = "The held loads alone collapse the imperfect member, so the collapse load is 0."
_BEYOND_RANGE: dict[Ending, str] = {
    "rotation": "a wall has turned by 30°",
    "unstable": "the member snaps into another shape",
    "unfinished": "no further equilibrium was found",
    # The path is followed no further than a stiffener's own buckling load.
    "survived": "a stiffener buckles by itself",
}
_PIECES = 50


def described(member: InelasticMember, path: InelasticPath) -> Collapse:
    if path.peak is None:
        return Collapse(0.0, "the held loads collapse the member", (HELD_LOADS_COLLAPSE,))
    state, history = path.peak.state, path.peak.history
    deflection, where = most_moved(member.grid.model, state.displacement)
    yielded = _yielded(member, history)
    if path.rupture:
        detail = f"{path.rupture.what} near x/L = {path.rupture.xi:.2f}"
    elif reason := _BEYOND_RANGE.get(path.ending):
        detail = f"the last load that could be followed, and it may carry more: {reason}, {where}"
    elif not any(map(any, yielded.values())):
        detail = f"elastic buckling at a limit point, {where}"
    else:
        detail = f"{'a plastic mechanism' if path.ending == 'mechanism' else 'inelastic buckling'}, {where}"
    points = tuple((float(deflection.of(own.displacement)[0]), own.factor) for own in path.states)
    return Collapse(state.factor, detail, path=points, yielded=yielded)


def _yielded(member: InelasticMember, history: History) -> dict[str, list[float]]:
    grid, shares = member.grid, member.walls.yielded(history)
    splines, strips = grid.model.splines, grid.model.shell.section.strips
    names, used = np.array([strip.wall for strip in strips])[grid.probe.strips], splines.weights > 0
    found = {}
    for name in dict.fromkeys(names.tolist()):
        along = np.average(shares[used], axis=1, weights=grid.widths[used] * (names == name))
        # The mean over each piece, so that a narrow hinge is not missed.
        area = np.interp(
            np.linspace(0, 1, _PIECES + 1), *(np.r_[0, np.cumsum(splines.weights[used] * v)] for v in (1, along))
        )
        found[name] = np.round(np.diff(area) * _PIECES, 3).tolist()
    return found
