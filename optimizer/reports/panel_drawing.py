"""A panel from above, to scale, with its edges and their loads; and many bays, side by side."""

from collections.abc import Mapping
from dataclasses import asdict
from typing import Any

import numpy as np

from ..models.batch import Array, scalar
from ..models.loads import Load, actions_of
from ..models.loads.actions import EdgeTractions
from ..models.member import Member
from ..studyfile.quantities.units import significant
from .charts import COLOURS, INK, LETTER, PAGE_EMS, Drawing
from .drafting import FAINT, Board, Symbol, box
from .file_units import FileUnits
from .load_words import load_words
from .member_drawing import BODY, LOAD, STIFFENER, zone_steps

# In ems: the longest and the widest that a panel and a bay are drawn.
_PANEL, _BAY = (PAGE_EMS - 20, 24), (12, 7)
_EDGE_WEIGHTS = {"simply-supported": 2.0, "clamped": 5.0, "free": 0.5}


def panel_drawing(member: Member, loads: Mapping[int, Load], units: FileUnits, title: str) -> Drawing:
    assert member.skin
    length, across = scalar(member.length), member.section.points[0, :, 0]
    left, right = across[:2]
    board = Board(max(length / _PANEL[0], (right - left) / _PANEL[1]))
    board.area(box(0, length, left, right), BODY)
    stringers = set(np.delete(member.section.ends, member.skin_strips, axis=1).ravel().tolist())
    for y in across[sorted(stringers)]:
        board.line([(0, y), (length, y)], STIFFENER)
    for step in zone_steps(member):
        board.line([(step * length, left), (step * length, right)], FAINT, dashed=True)
    corners = box(0, length, left, right)
    sides = {"y0": corners[:2], "x1": corners[1:3], "y1": corners[2:4], "x0": corners[3:]}
    edges = asdict(member.skin.edges)
    for name, ends in sides.items():
        board.line(ends, INK, _EDGE_WEIGHTS[edges[name]])
        _edge_loads(board, ends, actions_of(tuple(loads.values())).edges)
    if pressure := sum(map(scalar, actions_of(tuple(loads.values())).pressures)):
        for share in (0.25, 0.5, 0.75):
            _pressure_symbol(board, pressure)(np.array([share * length, (left + right) / 2]))
    (x, y), top = board.frame[0], board.frame[1, 1]
    board.chain((0, *(length * step for step in zone_steps(member)), length), y - board.em, units.length.show)
    width = units.size.show(scalar(member.skin.width)) + " along the skin" * (member.skin.radius is not None)
    board.chain((left, right), x, lambda _: width, upright=True)
    if roots := sorted(stringers.intersection(member.section.ends[:, member.skin_strips].ravel().tolist())):
        level = board.frame[1, 0] + board.em
        board.chain((left, *across[roots], right), level, lambda size: significant(units.size.number(size), 3), True)
    for row, (number, load) in enumerate(reversed(list(loads.items()))):
        text = f"{number}: {load_words(load, member, units).size}" + (", held" if load.held else "")
        board.text(board.near((0, top), (0, 0.5 + 1.4 * row)), text, colour=LOAD)
    key = [(_stroke(board, INK, _EDGE_WEIGHTS[kind]), f"{kind} edge") for kind in dict.fromkeys(edges.values())]
    if pressure:
        key.append((_pressure_symbol(board, pressure), f"pressure, {'downward' if pressure > 0 else 'upward'}"))
    board.key(key + [(_stroke(board, STIFFENER, 1), "stringer")] * bool(stringers), PAGE_EMS)
    return board.drawing(f"{title}; from above, with x to the right and y up")


def _stroke(board: Board, colour: str, weight: float) -> Symbol:
    return lambda at: board.line(board.near(at, (-0.7, 0), (0.7, 0)), colour, weight)


def _pressure_symbol(board: Board, pressure: float) -> Symbol:
    """An arrow seen from its tail, or from its point."""

    def symbol(at: Array) -> None:
        board.line(board.arc(at, 0.55), LOAD)
        for slope in (-1, 1):
            reach = 0.38 if pressure > 0 else 0.08
            board.line(board.near(at, (-reach, -slope * reach), (reach, slope * reach)), LOAD)

    return symbol


def _edge_loads(board: Board, ends: Array, loads: tuple[EdgeTractions, ...]) -> None:
    """The sense of the loads' sum, on an edge whose `ends` run counter-clockwise."""
    along = (ends[1] - ends[0]) / np.linalg.norm(ends[1] - ends[0])
    outward = along[::-1] * [1, -1]
    pressure = sum(scalar(load.nx if outward[0] else load.ny) for load in loads)
    shear = np.sign(sum(scalar(load.nxy) for load in loads)) * outward[::-1]
    count = max(2, int(np.linalg.norm(ends[1] - ends[0]) / board.em / 4))
    for at in ends[0] + np.outer((np.arange(count) + 0.5) / count, ends[1] - ends[0]):
        if pressure:
            path = board.near(at, 3 * outward, 1.2 * outward)
            board.arrow(path if pressure > 0 else path[::-1], LOAD)
        if shear.any():
            board.arrow(board.near(at, 0.7 * outward - shear, 0.7 * outward + shear), LOAD)


def bays_drawing(bays: Mapping[str, Mapping[str, Any]], units: FileUnits) -> Drawing:
    """A study says which bays touch, but not where they lie. So they are drawn in rows, in the file's order."""
    sizes = np.array([(bay["length"], bay["width"]) for bay in bays.values()])
    board = Board(float((sizes / _BAY).max()))
    weakest = min(bays, key=lambda name: bays[name]["load_factor"] or np.inf)
    x, y = 0.0, 0.0
    for (name, bay), (length, width) in zip(bays.items(), sizes, strict=True):
        factor = "none" if bay["load_factor"] is None else significant(bay["load_factor"])
        lines = (
            name[:20],
            f"{significant(units.length.number(length))} × {significant(units.length.number(width))}",
            factor,
        )
        needed = max(length, LETTER * board.em * max(map(len, lines))) + board.em
        if x + needed > PAGE_EMS * board.em:
            x, y = 0.0, board.frame[0, 1] - board.em / 2
        board.area(box(x, x + length, y - width, y), BODY)
        board.line(box(x, x + length, y - width, y), *((COLOURS[4], 2.5) if name == weakest else (INK, 1.0)))
        for row, text in enumerate(lines):
            board.text(board.near((x, y - width), (0, -0.9 - 1.2 * row)), text, colour=FAINT if row else INK)
        x += needed
    board.key([(_stroke(board, COLOURS[4], 2.5), "the bay that buckles first")], PAGE_EMS)
    return board.drawing(f"The bays, to scale: name, length × width ({units.length.label}), and load factor")
