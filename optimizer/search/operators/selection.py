"""Survival and mating selection, by feasibility rules (Deb 2000), an augmented Lagrangian, and Pareto rank."""

import numpy as np

from ...models.batch import Array
from ..evaluation.scores import Layout
from ..multiobjective import pareto

_KEPT = 24  # a small population learns fastest
_IDLE_TRIALS_A_PLACE = 4  # and a stuck one needs variety
_KEPT_ON_FRONT = 160  # neighbours are then about 1 % of the front apart
_PENALTY = 6.0  # a limit missed by 10 % costs 3 % of the goal, about what thicker walls would
# Powers of a uniform number, for a parent and its mate: the higher, the more often they come from the top.
_PREFERENCE = np.array([[3.0], [1.5]])
_FROM_ANYWHERE = np.array([[0.15], [0.35]])  # the shares of parents and mates that ignore the gaps of a front
_GAP_PREFERENCE = 1.5  # the power of a gap's length; above 1, the widest close first


def merit(layout: Layout, scores: Array, multipliers: Array) -> Array:
    """The augmented Lagrangian: about what the goal would be once the continuous values were optimized.

    It lets a better lay-up show its worth before any thickness has been cut.
    """
    pressure = multipliers[layout.limits]
    loaded = np.maximum(pressure + _PENALTY * scores[:, layout.limits], 0)
    return np.asarray(layout.goals(scores)[:, 0] + (loaded**2 - pressure**2).sum(axis=1) / (2 * _PENALTY))


def feasible_first(layout: Layout, scores: Array) -> Array:
    """Places, best first: by how far the limits are missed, then by the goal, then by slack."""
    excess = layout.excess(scores)
    return np.lexsort((excess, np.round(layout.goals(scores)[:, 0], 12), np.maximum(excess, 0)))


def incumbent(layout: Layout, scores: Array) -> Array:
    """The least by which a design misses the limits, and the best goal of those that meet them."""
    excess = layout.excess(scores)
    return np.array([max(excess.min(initial=np.inf), 0), layout.goals(scores)[excess <= 0, 0].min(initial=np.inf)])


def ranked(layout: Layout, scores: Array, multipliers: Array) -> Array:
    """Places, best first, taken in turn from both sides of the limits."""
    order = feasible_first(layout, scores)
    if not len(layout.limits):
        return order
    return first_of_each(np.c_[order, np.argsort(merit(layout, scores, multipliers), kind="stable")].ravel())


def first_of_each(places: Array) -> Array:
    return np.asarray(places[np.sort(np.unique(places, return_index=True)[1])])


def best_for_one_goal(layout: Layout, scores: Array, multipliers: Array, idle: int) -> Array:
    """Places, best first. The longer the search has been `idle`, in trials, the more it keeps."""
    return ranked(layout, scores, multipliers)[: _KEPT + idle // _IDLE_TRIALS_A_PLACE]


def best_for_a_front(layout: Layout, scores: Array) -> tuple[Array, int]:
    """Places, and how many of them lead: the front by its first goal, then the best of the rest."""
    goals, excess = layout.plotted(layout.goals(scores)), layout.excess(scores)
    rest = np.flatnonzero(excess <= 0)
    layers: list[Array] = []
    while len(rest) and sum(map(len, layers)) < _KEPT:
        layer = pareto.front(goals[rest])
        layers.append(rest[layer][pareto.spread_out(goals[rest[layer]], _KEPT if layers else _KEPT_ON_FRONT)])
        rest = np.delete(rest, layer)
    missing = np.flatnonzero(excess > 0)
    layers.append(missing[np.argsort(excess[missing], kind="stable")][: max(_KEPT - sum(map(len, layers)), 0)])
    return np.concatenate(layers), len(layers[0])


def ranked_pairs(size: int, count: int, rng: np.random.Generator) -> Array:
    """Parents and mates, (2, count), mostly from the top."""
    return np.asarray(size * rng.random((2, count)) ** _PREFERENCE, dtype=int)


def neighbouring_pairs(goals: Array, front_size: int, count: int, rng: np.random.Generator) -> Array:
    """Parents where the front has gaps, each with a mate across the gap; some of both from anywhere."""
    gaps = (
        np.abs(np.diff(pareto.normalized(goals[:front_size]), axis=0)).prod(axis=1)
        ** (_GAP_PREFERENCE / goals.shape[1])
        + 1e-12
    )
    anywhere = rng.integers(len(goals), size=(2, count))
    if not len(gaps):
        return anywhere
    left, side = rng.choice(len(gaps), count, p=gaps / gaps.sum()), rng.integers(2, size=count)
    near = np.array([left + side, left + 1 - side])
    return np.where(rng.random(count) < _FROM_ANYWHERE, anywhere, near)


def widest_gains(layout: Layout, known: Array, scores: Array, count: int) -> dict[int, float]:
    """The places in `scores` of the designs that in turn reach furthest beyond the front of those `known`.

    Each has how far that is, as a share of the front's extent.
    """
    known, feasible = known[layout.excess(known) <= 0], np.flatnonzero(layout.excess(scores) <= 0)
    if not len(feasible):
        return {}
    goals = layout.plotted(layout.goals(np.r_[known, scores[feasible]]))
    old, new = np.split(pareto.normalized(goals, goals[pareto.front(goals)]), [len(known)])
    on_front = pareto.front(new)
    feasible, new = feasible[on_front], new[on_front]
    gain = (old - new[:, None]).max(axis=2).min(axis=1, initial=np.inf)
    chosen: dict[int, float] = {}
    while len(chosen) < count and gain.max() > 0:
        chosen[int(feasible[gain.argmax()])] = float(gain.max())
        gain = np.minimum(gain, (new[gain.argmax()] - new).max(axis=1))
    return chosen
