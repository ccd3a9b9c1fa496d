"""Supports and braces, as stiff springs."""

from dataclasses import dataclass

import numpy as np
from scipy.linalg import orth

from ..batch import Array, scalar
from ..geometry.places import locate
from ..loads import Loads
from ..supports import FIXED, FORK, Brace, End, Supports
from .across import SectionBasis, gauss
from .assembly import Builder, Rows
from .attachment import attachments, attachments_at, displacement
from .cut import Cut
from .fittings import fitting_places, rigid_motions, turn_and_growth
from .joints import cut_turns

_X, _Y, _Z = np.eye(3)


@dataclass(frozen=True, eq=False)
class Seat:
    """An interior support with a bearing of this share of the length, and its springs along y and z."""

    cut: Cut
    bearing: float
    springs: list[Array]

    def spread_reaction(self, coefficients: Array) -> Array:
        """The reaction as a load over the bearing, which leaves next to nothing for the fork in its middle."""
        nodes, weights = gauss(6)
        places = np.clip(self.cut.at + self.bearing / 2 * np.r_[-nodes, nodes], 0, 1)
        reactions = [-k * self.cut.along(way).of(coefficients) for way, k in zip((_Y, _Z), self.springs, strict=True)]
        forces = np.outer(reactions[0], _Y) + np.outer(reactions[1], _Z)
        shares = zip(places, np.r_[weights, weights] / 2, strict=True)
        spread = self.cut.unknowns.spread
        return np.asarray(sum(spread(self.cut.along(forces, at), np.full(len(forces), share)) for at, share in shares))


def support(builder: Builder, section: SectionBasis, supports: Supports) -> list[Seat]:
    for at, end in ((0.0, supports.start), (1.0, supports.end)):
        if at == 0 or end != End():
            cut = Cut.of(builder.unknowns, section, at)
            _hold_in_section(builder, cut, end)
            _hold_along_member(builder, cut, end, slides=at == 1)
        if end == FIXED:
            builder.hold(cut_turns(builder.unknowns, section, at))
    seats = []
    for inner in section.shell.member.interior_supports:
        cut = Cut.of(builder.unknowns, section, scalar(inner.at))
        seats.append(Seat(cut, scalar(inner.bearing) / section.shell.length, _hold_in_section(builder, cut, FORK)))
    return [seat for seat in seats if seat.bearing]


@dataclass(frozen=True, eq=False)
class TurningPlate:
    """What keeps the shape of a section that is free to twist: its springs, and their extensions in a unit growth."""

    cut: Cut
    rows: Rows
    springs: Array
    growth: Array

    @classmethod
    def added(cls, builder: Builder, cut: Cut, allowed: Array) -> "TurningPlate":
        weights = _all_but(cut, np.array([_Y, _Z]), allowed)
        rows = cut.mixed(weights)
        return cls(cut, rows, builder.hold(rows), np.tensordot(weights, cut.offsets, 2))

    def add_geometric(self, builder: Builder, displacement: Array) -> None:
        """Its own stress turns with it, as a stiffener's does.

        Without this a load on it would lose its height, and the walls' Poisson strain would twist the member.
        """
        tension = (self.springs * self.rows.of(displacement)) @ self.growth
        builder.add_springs(self.cut.mixed(turn_and_growth(self.cut.offsets, self.cut.stiffness)[:1]), -tension)


def keep_shape(builder: Builder, section: SectionBasis, supports: Supports, loads: Loads) -> list[TurningPlate]:
    """Of each section that a torque enters through, and of each end that is held but may twist."""
    cuts = [Cut.of(builder.unknowns, section, at) for at in fitting_places(section.shell.member, loads)]
    plates = [TurningPlate.added(builder, cut, rigid_motions(cut.offsets)) for cut in cuts]
    for at, end in ((0.0, supports.start), (1.0, supports.end)):
        if end.may_twist and not section.shell.member.is_panel:
            cut = Cut.of(builder.unknowns, section, at)
            plates.append(TurningPlate.added(builder, cut, _free_motions(cut, end)))
    return plates


def brace(builder: Builder, section: SectionBasis) -> None:
    unknowns, length = builder.unknowns, section.shell.length
    for one in section.shell.member.braces:
        if one.place is not None:
            xi, shares = np.array([scalar(one.place)]), np.ones(1)
        elif one.stiffness is None:
            xi, shares = unknowns.splines.centres, np.ones(1)
        else:
            xi, shares = unknowns.splines.xi, unknowns.splines.weights * length
        stiffness = np.inf if one.stiffness is None else scalar(one.stiffness) * shares
        builder.hold(unknowns.rows(xi, *resisted(section, one, xi)), stiffness)


def resisted(section: SectionBasis, one: Brace, xi: Array) -> tuple[Array, Array]:
    """What a brace holds at each station: columns and values that broadcast to (stations, columns)."""
    if one.grips_section:
        # Through a stiff link, which does not stiffen the walls between the folds.
        shell = section.shell
        return _turn_of(section, shell.folds if len(shell.folds) > 1 else list(range(shell.lines.shape[1])), xi)
    if one.kind == "lateral":
        return displacement(attachments(section, xi, one.height), 0)
    if level := _level_lines(section, one):
        return _turn_of(section, level, xi)
    found = attachments_at(section, xi, one.height)
    columns = np.concatenate([own.columns for own in found], axis=1)
    return columns, np.concatenate([own.turn * own.share[:, None] for own in found], axis=1)


def _level_lines(section: SectionBasis, one: Brace) -> list[int]:
    """The lines of the level flat that the brace is fixed to, if there is one."""
    shell = section.shell
    at = np.array([[0.5 if one.place is None else scalar(one.place)]])
    outline, place = shell.member.outline(at)[0, 0], locate(shell.member, at, one.height)[0, 0]
    ends = outline[shell.section.ends]
    level = np.abs(ends[..., 1] - place[1]).max(axis=0) <= shell.thicknesses
    level &= np.abs(ends[0, :, 0] - ends[1, :, 0]) > np.abs(ends[0, :, 1] - ends[1, :, 1])
    return [int(line) for line in np.unique(shell.section.ends[:, level])]


def _turn_of(section: SectionBasis, lines: list[int], xi: Array) -> tuple[Array, Array]:
    """The rotation about x that best fits these lines' displacements."""
    offsets = section.shell.positions(xi)[:, lines, 1:]
    offsets = offsets - offsets.mean(axis=1, keepdims=True)
    values = offsets[:, :, ::-1] * [-1, 1] / (offsets**2).sum(axis=(1, 2), keepdims=True)
    return (3 * np.array(lines)[:, None] + [1, 2]).reshape(1, -1), values.reshape(len(xi), -1)


def _hold_in_section(builder: Builder, cut: Cut, end: End) -> list[Array]:
    """A support that holds the section anywhere also keeps its shape, as an end plate does.

    `keep_shape` holds one that may twist.
    """
    if end.lateral_deflection and end.deflection and end.twist:
        return [builder.hold(cut.along(way)) for way in (_Y, _Z)]
    if end.twist:
        _hold_all_but(builder, cut, np.array([_Y, _Z]), _free_motions(cut, end))
    return []


def _free_motions(cut: Cut, end: End) -> Array:
    one, y, z = cut.planes.T
    rigid = np.array([np.outer(one, _Y), np.outer(one, _Z), np.outer(-z, _Y) + np.outer(y, _Z)])
    return np.asarray(rigid[~np.array([end.lateral_deflection, end.deflection, end.twist])])


def _hold_along_member(builder: Builder, cut: Cut, end: End, slides: bool) -> None:
    held = np.array([not slides, end.lateral_rotation, end.rotation])
    if end.warping and held.all():
        builder.hold(cut.along(_X))
    elif end.warping:
        _hold_all_but(builder, cut, _X[None], cut.planes.T[~held, :, None] * _X)
    elif held.any():
        root = np.sqrt(cut.stiffness / cut.stiffness.sum())
        planes = root[:, None] * cut.planes / [1, *[np.abs(cut.offsets).max()] * 2]
        builder.hold(cut.mixed((np.linalg.pinv(planes) * root)[held, :, None] * _X))


def _hold_all_but(builder: Builder, cut: Cut, directions: Array, allowed: Array) -> None:
    """Holds each point in these directions, apart from the `allowed` patterns (patterns, points, xyz)."""
    builder.hold(cut.mixed(_all_but(cut, directions, allowed)))


def _all_but(cut: Cut, directions: Array, allowed: Array) -> Array:
    root = np.sqrt(cut.stiffness / cut.stiffness.sum())
    patterns = orth(((allowed @ directions.T) * root[:, None]).reshape(len(allowed), -1).T)
    rest = (np.eye(len(patterns)) - patterns @ patterns.T).reshape(-1, len(root), len(directions))
    return np.asarray(rest * root[:, None] @ directions)
