"""Warns of loads that can be read, but may not mean what they say."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from ...models.batch import Values, scalar
from ...models.errors import InputWarning
from ...models.loads import Actions, Loads
from ...models.loads.actions import PointForce, TransverseForce
from ...models.loads.fit import LONG_ARM, arms, reach
from ...models.member import Member
from ..parsing.spelling import squeezed
from ..parsing.text import Document
from ..schema.document import StudyTable
from ..schema.values import possible

# A load this share of the length from a support, or nearer, stands on it.
_ON_SUPPORT = 1e-3
# A bearing that overhangs an end moves its load inward. More than this share of the length is worth a warning.
_SHIFT = 0.025
_AS_PLACES = 'give each axle\'s distance from the first, as ["0 m", "2.5 m"] for two axles 2.5 m apart'


def load_warnings(table: StudyTable, document: Document, samples: Sequence[tuple[Member, Loads]]) -> list[InputWarning]:
    """`samples` are single designs from all over the study's ranges, each with one load for each [[load]].

    What only some of them have is left to the ranges.
    """
    found = [[*_odd_sizes(*sample), *_idle_loads(*sample)] for sample in samples if table.load] or [[]]
    return [*_signs(table, document), *(own for own in dict.fromkeys(found[0]) if all(own in each for each in found))]


def _signs(table: StudyTable, document: Document) -> Iterator[InputWarning]:
    """Programs that write Nxx, and most laminate texts, take tension as positive. A load table has its own warning."""
    forces = {
        f"{group}[{number}].{name}": possible(own.given()[name])
        for group, tables in (("load", table.load), ("bay", table.bay))
        for number, own in enumerate(tables, 1)
        for name in ("nx", "ny")
        if name in own.given() and not (table.case_table and number in table.case_table.changed)
    }
    pulling = [key for key, values in forces.items() if min(values) < 0]
    if pulling and (_has_key(document, {"nxx", "nyy"}) or not any(max(values) > 0 for values in forces.values())):
        yield InputWarning(
            pulling[0],
            "is negative, which is tension here. Many programs write compression as negative; "
            "if that is meant, change the signs of nx and ny",
        )


def _has_key(node: Any, names: set[str]) -> bool:
    if isinstance(node, dict):
        return any(squeezed(str(key)) in names or _has_key(child, names) for key, child in node.items())
    return isinstance(node, list) and any(_has_key(child, names) for child in node)


def _odd_sizes(member: Member, loads: Loads) -> Iterator[InputWarning]:
    for number, load in enumerate(loads, 1):
        actions = load.actions()
        # The moving loads of a case travel together, so the first axle may belong to another of them.
        together = [other for other in loads if load.case is None or other.case in (None, load.case)]
        first = min((scalar(a) for other in together for t in other.actions().trains for a in t.axles), default=0.0)
        warnings = [*_bearings(member, actions), *_brackets(member, actions), *_open_arch(member, actions)]
        warnings += [warning for train in actions.trains for warning in _axles(member, train.axles, first)]
        yield from (replace(warning, key=f"load[{number}].{warning.key}") for warning in warnings)


def _bearings(member: Member, actions: Actions) -> Iterator[InputWarning]:
    for point in (own for own in actions.points if own.bearing is not None):
        line = point.spread(member.length)
        if abs(scalar((line.start + line.end) / 2 - point.at)) > _SHIFT:
            problem = "overhangs the member's end, so the load acts on the rest of it, nearer the middle"
            yield InputWarning("bearing", f"{problem}; shorten it, or give a distributed load")


def _brackets(member: Member, actions: Actions) -> Iterator[InputWarning]:
    for name, arm in arms(actions):
        if scalar(arm) > LONG_ARM * scalar(reach(member)):
            yield InputWarning(name, f"is over {LONG_ARM} times the section's size; check its unit")


def _open_arch(member: Member, actions: Actions) -> Iterator[InputWarning]:
    if actions.pressures and member.skin and member.skin.radius is not None:
        yield InputWarning(
            "type",
            "a curved panel's edges slide, so it carries this pressure by bending. For a part of a closed barrel, give "
            'in its place the hoop force ny = -pressure × radius as an "in-plane" load, which brings its own pressure',
        )


def _axles(member: Member, axles: tuple[Values, ...], first: float) -> Iterator[InputWarning]:
    places = np.array(list(map(scalar, axles)))
    gaps = np.diff(np.sort(places)) / scalar(member.length)
    if first > 0 and len(places) == 1:
        yield InputWarning("axles", f"has the place of one axle, not the spacing of two; {_AS_PLACES}", grave=True)
    elif first > 0 or not (np.all(np.diff(places) > 0) or np.all(np.diff(places) < 0)):
        yield InputWarning(
            "axles", f"look like spacings, but are read as the places of {len(places)} axles; {_AS_PLACES}"
        )
    elif len(gaps) and gaps.min() > 1:
        yield InputWarning(
            "axles", "lie further apart than the member is long, so it carries one at a time; check their unit"
        )


def _idle_loads(member: Member, loads: Loads) -> Iterator[InputWarning]:
    """Those that go straight into a support or a rigid brace."""
    for number, load in enumerate(loads, 1):
        actions = load.actions()
        points = list(actions.points)
        for _, across, up in (tip.force for tip in actions.tips):
            points += [PointForce(up, 1.0), PointForce(across, 1.0, direction="y")]
        holders = [_holder(member, point, scalar(point.at)) for point in points if scalar(point.value)]
        holders += [_holder(member, force, None) for force in (*actions.lines, *(t.wheel for t in actions.trains))]
        holders += [_torque_holder(member, scalar(torque.at)) for torque in actions.torques]
        for holder in filter(None, dict.fromkeys(holders)):
            yield InputWarning(f"load[{number}]", holder)


def _holder(member: Member, force: TransverseForce, at: float | None) -> str:
    """What takes a force at x/L = `at`, or all along the member, with advice; nothing if the member carries it."""
    is_sideways = force.direction == "y"
    for place, name, end in ((0, "start", member.supports.start), (1, "end", member.supports.end)):
        if _is_at(at, place) and (end.lateral_deflection if is_sideways else end.deflection):
            return (
                f"stands on the support at the member's {name}, which takes it, so the member does not carry it; "
                f'move it, or for an overhang set member.supports.{name} = "free"'
            )
    if any(_is_at(at, support.at) for support in member.interior_supports):
        return "stands on a [[support]], which takes it, so the member does not carry it; check both places"
    for brace in member.braces if is_sideways else ():
        is_rigid = brace.kind == "lateral" and brace.stiffness is None
        if is_rigid and np.all(brace.height == force.height) and (brace.place is None or _is_at(at, brace.place)):
            return "acts on a rigid brace, which supports it, so the member does not carry it; check its direction"
    return ""


def _torque_holder(member: Member, at: float) -> str:
    holding = [place for place, end in member.ends.items() if end.twist]
    holding += [scalar(support.at) for support in member.interior_supports]
    rigid = [brace for brace in member.braces if brace.grips_section and brace.stiffness is None]
    holding += [at if brace.place is None else scalar(brace.place) for brace in rigid]
    problem = (
        "acts on a support or a brace that holds the twist, so the member does not carry it; move it, "
        'or let that end turn, as in supports = { start = "fork", end = { deflection = true } }'
    )
    return problem * any(_is_at(at, place) for place in holding)


def _is_at(at: float | None, place: Values) -> bool:
    return at is not None and abs(at - scalar(place)) <= _ON_SUPPORT
