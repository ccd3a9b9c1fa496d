"""Moving loads as point loads at their worst place. A position is x/L of the origin of the axles.

All the moving loads of one case travel together. A response is smooth in the position except where an axle crosses an
end, a support, a step or another load. So those positions are tried, with evenly spaced ones between them, and then
each interval that could hide a worse value is halved (branch and bound).
"""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace

import numpy as np

from .batch import Array, Values, batch_size, side_by_side, take, vector
from .design import Design, Settings
from .geometry.profile import ascending
from .loads import Load, Loads, actions_of
from .loads.span_loads import is_on_member
from .member import Member
from .solution import Solution

STEPS_A_SPAN = 8
# An axle this share of its span from a support gives the greatest shear.
_BESIDE = 2e-3
# In x/L: the least distance at which the beam's elements tell two places apart.
_APART = 3e-4
# The share by which a response may be worse within an interval than at its ends. Near a smooth peak, each halving
# quarters it.
_MARGINS = (0.08, 0.02, 0.005)
# Positions are solved in batches of at most this many, to bound the memory.
_BATCH = 2048


def moves(loads: Loads) -> bool:
    return any(load.actions().trains for load in loads)


def placed(loads: Loads, length: Values, position: Values) -> Loads:
    """With the train at this position on a member of this length."""
    return tuple(fixed for load in loads for fixed in load.placed(length, position))


def stopped(design: Design, places: Mapping[str, float]) -> Design:
    """One design with its moving loads at each case's position."""
    if design.combinations:
        combinations = dict(design.combinations)
        for name, position in places.items():
            given = design.numbered_loads(name).items()
            fixed = [(n, own) for n, load in given for own in load.placed(design.member.length, position)]
            numbers, acting = zip(*fixed, strict=True)
            combinations[name] = replace(combinations[name], loads=acting, numbers=numbers)
        return replace(design, combinations=combinations)
    loads: list[Load] = []
    for load in design.loads:
        cases = [name for name in places if load.case in (None, name)] if moves((load,)) else []
        for name in cases:
            loads += placed((replace(load, case=name or None),), design.member.length, places[name])
        loads += [load] * (not cases)
    return replace(design, loads=tuple(loads)) if places else design


def trial_positions(member: Member, loads: Loads, steps: int = STEPS_A_SPAN) -> Array:
    """Where the train is first set down, (n, positions), ascending. Each axle takes about `steps` steps a span.

    A design that needs fewer positions than another repeats its last.
    """
    length, actions = vector(member.length), actions_of(loads)
    trains = actions.trains
    axles = side_by_side(*(axle for train in trains for axle in train.axles)) / length[:, None]
    supports = ascending(0.0, 1.0, *(support.at for support in member.interior_supports))
    kinks = [*member.breaks.T, *(own.at for own in actions.points), *(own.at for own in actions.torques)]
    for bearing in (train.wheel.bearing for train in trains if train.wheel.bearing is not None):
        kinks += [at + way * vector(bearing) / length / 2 for at in supports.T[1:-1] for way in (-1, 1)]
    ends = (member.supports.start, member.supports.end)
    # An axle on a free tip may relieve the span, which is then worst just after it has left.
    kinks += [at for at, end in zip((-_APART, 1 + _APART), ends, strict=True) if not end.deflection]
    size = max(map(len, tables := (axles, supports, side_by_side(*kinks))))
    found = [_positions(steps, *(table[row % len(table)] for table in tables)) for row in range(size)]
    if len(trains) == len(actions):
        found = [own[is_on_member(own[:, None] + axles[row % len(axles)]).any(axis=1)] for row, own in enumerate(found)]
    return np.array([np.pad(own, (0, max(map(len, found)) - len(own)), "edge") for own in found])


def _positions(steps: int, axles: Array, supports: Array, kinks: Array) -> Array:
    """Of one design; all are in x/L."""
    spans = np.diff(supports)
    beside = np.maximum(_BESIDE * spans, _APART)
    places = np.r_[kinks, supports[:-1] + beside, supports[1:] - beside, supports[:-1] + spans / 2]
    found = np.unique(np.round(np.subtract.outer(places, axles), 12))
    for start, span in zip(supports, spans, strict=False):
        for position in np.subtract.outer(start + span * np.arange(1, steps) / steps, axles).T.ravel():
            if np.abs(found - position).min() > 0.5001 * span / steps:
                found = np.append(found, position)
    return np.sort(found)


def least_by_bisection(
    evaluate: Callable[[Array, Array], Array],
    tried: Array,
    margins: Sequence[float] = _MARGINS,
    most_splits: int | None = None,
) -> tuple[Array, Array]:
    """Each design's least value (n,) of a positive function of the position, and that position (n,).

    `evaluate` takes designs by their rows, and a position for each. It starts from the positions `tried`
    (n, positions). Each round halves the intervals that have an end within its margin of the least value so far,
    but no more than `most_splits` of them.
    """
    is_new = np.diff(tried, prepend=-np.inf) > 0
    rows, places = np.nonzero(is_new)[0], tried[is_new]
    values = evaluate(rows, places)
    left = np.flatnonzero(rows[1:] == rows[:-1])
    right = left + 1
    for margin in margins:
        least = values[_least_of_each(rows, values)][rows[left]]
        lower = np.minimum(values[left], values[right])
        split = np.flatnonzero((lower < least * (1 + margin)) & (places[right] - places[left] > 2.5 * _BESIDE))
        split = split[np.argsort(lower[split], kind="stable")[:most_splits]]
        if not len(split):
            break
        left, right, middle = left[split], right[split], len(places) + np.arange(len(split))
        rows, places = np.r_[rows, rows[left]], np.r_[places, (places[left] + places[right]) / 2]
        values = np.r_[values, evaluate(rows[middle], places[middle])]
        left, right = np.r_[left, middle], np.r_[middle, right]
    worst = _least_of_each(rows, values)
    return values[worst], places[worst]


def _least_of_each(rows: Array, values: Array) -> Array:
    order = np.lexsort((values, rows))
    return np.asarray(order[np.diff(rows[order], prepend=-1) > 0])


def least_over_positions(
    check: Callable[[Member, Loads, Settings], Array], member: Member, loads: Loads, settings: Settings
) -> tuple[Array, Array]:
    """The least of a batched check of fixed loads as the train crosses, (n,), and the position where it is, (n,).

    The check's values must not be negative. Many positions of many designs go to it in one batch.
    """

    def evaluate(rows: Array, places: Array) -> Array:
        found = np.full(len(rows), np.inf)
        for start in range(0, len(rows), _BATCH):
            part = slice(start, start + _BATCH)
            many, their_loads, their_settings = take((member, loads, settings), rows[part])
            if fixed := placed(their_loads, many.length, places[part]):
                found[part] = check(many, fixed, their_settings)
        return found

    tried = trial_positions(member, loads)
    return least_by_bisection(evaluate, np.broadcast_to(tried, (batch_size((member, loads, settings)), tried.shape[1])))


def solve_moving(solve: Callable[[Member, Loads], Solution], member: Member, loads: Loads) -> Solution:
    """A batched solver's solution with the train where the buckling load is least."""
    _, position = least_over_positions(lambda many, fixed, _: solve(many, fixed).load_factor, member, loads, Settings())
    return replace(solve(member, placed(loads, member.length, position)), position=position)
