"""The member to scale, from the side and from above, with its supports, braces, stiffeners and loads."""

from collections.abc import Mapping

import numpy as np

from ..models.batch import Array, Values, scalar
from ..models.geometry.places import locate
from ..models.loads import Actions, Height, Load, actions_of
from ..models.member import Member
from ..models.supports import Brace
from ..studyfile.quantities.units import significant
from .charts import COLOURS, GREY, INK, LETTER, PAGE_EMS, Drawing
from .drafting import FAINT, Board, Symbol, box
from .file_units import FileUnits
from .load_words import END_NAMES, Bearing, bearings, load_words

LOAD, BRACE, STIFFENER, BODY = COLOURS[4], COLOURS[2], COLOURS[0], "#e6ecf1"
# In ems: the longest and the deepest that a view may be, and the height of a load's arrows.
_LONG, _DEEP, _ARROW = PAGE_EMS - 11, 14, 1.8
_ALONG = np.linspace(0, 1, 41)


class _View:
    """The member seen along y or z, so that the coordinate `up` (1 for y, 2 for z) is upward, from `top` down."""

    def __init__(self, board: Board, member: Member, up: int, top: float) -> None:
        self.board, self.member, self.up = board, member, up
        self.shift = np.array([0, top - member.lines(member.stations)[..., up].max()])
        self.outline = self.lines(member.stations[0])
        (self.left, self.low), (self.right, self.top) = self.outline.min(axis=(0, 1)), self.outline.max(axis=(0, 1))

    def lines(self, xi: Array) -> Array:
        """(stations, points, 2)."""
        return np.asarray(self.member.lines(xi[None])[0][..., [0, self.up]] + self.shift)

    def cut(self, at: Values) -> Array:
        """The lowest and the highest point of a section."""
        points = self.lines(np.array([scalar(at)]))[0]
        return np.asarray(points[[points[:, 1].argmin(), points[:, 1].argmax()]])

    def x(self, at: Values) -> float:
        return float(self.cut(at)[:, 0].mean())

    def place(self, xi: Array, height: Height) -> Array:
        """(stations, 2)."""
        within = locate(self.member, xi[None], height)[0] - self.member.outline(xi[None])[0].mean(axis=1)
        return np.asarray(self.lines(xi).mean(axis=1) + within[:, [self.up - 1]] * [0, 1])

    def draw(self) -> None:
        member, board = self.member, self.board
        for strip in member.section.strips:
            board.area(np.r_[self.outline[:, strip.a], self.outline[::-1, strip.b]], BODY)
            for end in (0, -1):
                board.line(self.outline[end, [strip.a, strip.b]])
        for line in self.outline.swapaxes(0, 1):
            board.line(line, INK, 0.6)
        for step in zone_steps(member):
            board.line(self.cut(step), FAINT, dashed=True)
        for stiffener in member.stiffeners:
            board.line(self.cut(stiffener.at), STIFFENER, 2.2)
        for brace in member.braces:
            self._brace(brace)

    def _brace(self, brace: Brace) -> None:
        xi = _ALONG[::2] if brace.place is None else np.array([scalar(brace.place)])
        places = self.place(xi, brace.height)
        if brace.place is None:
            self.board.line(places, BRACE, 1.5)
        for at in places:
            _brace_symbol(self.board, brace.kind, 0.22 if brace.place is None else 0.4)(at)


def zone_steps(member: Member) -> list[float]:
    return sorted({scalar(step) for wall in member.walls.values() for step in wall.steps} - {0.0, 1.0})


def member_drawing(member: Member, loads: Mapping[int, Load], position: float, units: FileUnits, title: str) -> Drawing:
    """`loads` are by their number in the file. Moving ones stand at this `position`."""
    spans = np.ptp(member.lines(member.stations), axis=(0, 1, 2))
    board = Board(max(spans[0] / _LONG, spans[1:].max() / _DEEP))
    sideways = {number: load for number, load in loads.items() if _is_sideways(load.actions())}
    side = _View(board, member, 2, 0.0)
    _view(
        side,
        "From the side",
        {number: load for number, load in loads.items() if number not in sideways},
        position,
        units,
    )
    for bearing in bearings(member):
        _support(side, bearing)
    _dimensions(side, loads, units)
    above = _View(board, member, 1, board.frame[0, 1] - board.em * (2.5 + (_ARROW + 1.7) * len(sideways)))
    _view(above, "From above; y is up", sideways, position, units)
    board.key(_key(board, member), _LONG)
    return board.drawing(f"{title}; lengths ({units.length.label})")


def _is_sideways(actions: Actions) -> bool:
    forces = (*actions.lines, *actions.points, *(train.wheel for train in actions.trains))
    directions = [force.direction for force in forces] + [couples.direction for couples in actions.couples]
    return "y" in directions or any(abs(scalar(tip.force[1])) > abs(scalar(tip.force[2])) for tip in actions.tips)


def _view(view: _View, name: str, loads: Mapping[int, Load], position: float, units: FileUnits) -> None:
    """Each load has a band of its own above the member."""
    board, level = view.board, view.top + 0.5 * view.board.em
    view.draw()
    for number, load in loads.items():
        words = load_words(load, view.member, units)
        x, height = _along_the_span(view, load.actions(), position, level)
        _at_the_ends(view, load.actions())
        text = f"{number}: {words.size}" + (f" {words.kind}" if not height else "") + (", held" if load.held else "")
        x = max(view.left, min(x, view.right - LETTER * len(text) * board.em))
        board.text(board.near((x, level), (0, height + 0.7)), text, colour=LOAD)
        level += (height + 1.7) * board.em
    board.text(board.near((view.left, level), (-2, 0.8)), name, colour=FAINT)


def _along_the_span(view: _View, actions: Actions, position: float, level: float) -> tuple[float, float]:
    """Draws them. Returns the x at which their label starts, and the ems that they take up above the `level`."""
    board, length = view.board, scalar(view.member.length)

    def arrow(at: Values, size: float, weight: float = 1.0) -> None:
        # A positive load acts down, or towards +y.
        ends = board.near((view.x(at), level), (0, _ARROW * abs(size)), (0, 0))
        if abs(size) > 0.15:
            board.arrow(ends if (size > 0) == (view.up == 2) else ends[::-1], LOAD, weight)

    labels = []
    for line in actions.lines:
        start, stop = scalar(line.start), scalar(line.end)
        xi = np.unique(np.r_[start + (stop - start) * np.sin(np.pi / 2 * _ALONG), list(map(scalar, line.marks))])
        xi = xi.clip(start, stop)
        sizes = line.intensity(xi[None])[0] / (np.abs(line.profile.sizes).max() or 1)
        board.line(np.c_[list(map(view.x, xi)), level + board.em * _ARROW * np.abs(sizes)], LOAD)
        for at in np.linspace(start, stop, 2 + int(24 * (stop - start))):
            arrow(at, float(np.interp(at, xi, sizes)))
        labels.append((view.x(start), _ARROW))
    for point in actions.points:
        arrow(point.at, np.sign(scalar(point.value)), 2)
        labels.append((view.x(point.at) - board.em, _ARROW))
    for torque in actions.torques:
        # A moment's vector has two heads.
        sense, at = np.sign(scalar(torque.value)), (view.x(torque.at), level)
        for reach in (0.7, 1.3):
            board.arrow(board.near(at, (-1.3 * sense, 0.6), (reach * sense, 0.6)), LOAD, 2)
        board.line(board.near(at, (0, -0.5), (0, 1.1)), LOAD)
        labels.append((at[0] - board.em, 1.2))
    for train in actions.trains:
        places = [position + scalar(axle) / length for axle in train.axles]
        for at in filter(lambda at: 0 <= at <= 1, places):
            arrow(at, np.sign(scalar(train.wheel.value)), 2)
        ends = np.array([(view.x(at), level + board.em * _ARROW) for at in np.clip([min(places), max(places)], 0, 1)])
        board.arrow([ends[1], board.near(ends[0], (-2, 0))], LOAD)
        board.arrow([ends[0], board.near(ends[1], (2, 0))], LOAD)
        labels.append((ends[0, 0], _ARROW + 0.2))
    return min(labels, default=(view.left, 0.0))


def _at_the_ends(view: _View, actions: Actions) -> None:
    board = view.board

    def centre(end: int, height: Height = "centroid") -> Array:
        return np.asarray(view.place(np.array([float(end)]), height)[0])

    for end, outward in enumerate((-1, 1)):
        for thrust in actions.thrusts:
            path = board.near(centre(end, thrust.eccentricity[end]), (3.6 * outward, 0), (1.1 * outward, 0))
            board.arrow(path if scalar(thrust.value) > 0 else path[::-1], LOAD, 2)
        for moment in filter(None, (scalar((couples.start, couples.end)[end]) for couples in actions.couples)):
            path = board.arc(centre(end), 1.7, 90 - 155 * outward, 90 - 25 * outward)
            board.arrow(path if (moment > 0) == (view.up == 2) else path[::-1], LOAD, 1.6)
    for force in (np.array([scalar(tip.force[axis]) for axis in (0, view.up)]) for tip in actions.tips):
        if force.any():
            board.arrow(board.near(centre(1), (0, 0), 3 * force / np.linalg.norm(force)), LOAD, 2)


def _support(view: _View, bearing: Bearing) -> None:
    board, holds, (foot, head) = view.board, bearing.holds, view.cut(bearing.at)
    if holds.rotation:
        outward = board.em * (0.7 if bearing.at else -0.7)
        board.area(box(foot[0], foot[0] + outward, foot[1] - board.em, head[1] + 0.4 * board.em), GREY)
    elif holds.deflection:
        board.area(board.near(foot, (0, 0), (0.6, -1), (-0.6, -1)), FAINT)
    name = END_NAMES.get(holds, "") if bearing.at in (0, 1) else ""
    board.text(board.near(foot, (0, -1.8)), f"{bearing.letter} {name}".strip(), "center")


def _dimensions(view: _View, loads: Mapping[int, Load], units: FileUnits) -> None:
    """Between all that stands anywhere, between the supports, and from end to end."""
    member, board = view.member, view.board
    spans = {0.0, 1.0, *(bearing.at for bearing in bearings(member))}
    marks = [brace.place for brace in member.braces if brace.place is not None] + [s.at for s in member.stiffeners]
    actions = actions_of(tuple(loads.values()))
    marks += [own.at for own in actions.points] + [own.at for own in actions.torques]
    marks += [end for line in actions.lines for end in (line.start, line.end)]
    details = spans | {*map(scalar, marks), *zone_steps(member)}
    for places in dict.fromkeys(frozenset(round(at, 9) for at in chain) for chain in (details, spans, (0, 1))):
        level = board.frame[0, 1] - board.em
        board.chain(map(view.x, places), level, lambda size: significant(units.length.number(size)))


def _brace_symbol(board: Board, kind: str, ems: float = 0.4) -> Symbol:
    def symbol(at: Array) -> None:
        if kind == "torsional":
            board.line(board.arc(at, 1.4 * ems), BRACE, 4 * ems)
        for slope in (-1, 1) if kind == "lateral" else ():
            board.line(board.near(at, (-ems, -slope * ems), (ems, slope * ems)), BRACE, 4 * ems)

    return symbol


def _key(board: Board, member: Member) -> list[tuple[Symbol, str]]:
    entries = {
        f"{brace.kind} brace{', continuous' * (brace.place is None)}": _brace_symbol(board, brace.kind)
        for brace in member.braces
    }
    if member.stiffeners:
        entries["stiffener"] = lambda at: board.line(board.near(at, (0, -0.5), (0, 0.5)), STIFFENER, 2.2)
    if zone_steps(member):
        entries["end of a zone"] = lambda at: board.line(board.near(at, (0, -0.6), (0, 0.6)), FAINT, dashed=True)
    return [(symbol, meaning) for meaning, symbol in entries.items()]
