"""Builds the model's member from the [member] table and its walls."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from ...models.batch import Values, shared, side_by_side, vector
from ...models.errors import InputError, UnbuildableError
from ...models.geometry.circle import round_section
from ...models.geometry.curves import RoundedSection
from ...models.geometry.layout import Path, laid_out
from ...models.geometry.profile import PRISMATIC, Profile, Taper, require_stations
from ...models.geometry.section import Section
from ...models.geometry.shapes import FALLBACKS, SHAPES, named_section
from ...models.geometry.stiffened import FOOT, Stringers
from ...models.member import Member, StraightMember
from ...models.members import Box, IBeam, Panel, Tube
from ...models.supports import Edges
from ...models.walls import Wall
from ..schema.member import PANELS, TUBE, EdgesTable, MemberTable
from .places import Places
from .restraints import Restraints

# How far the length of a box given by stations may be from that through them: a chord of a gentle curve passes.
_LENGTH_SLACK = 0.05


@dataclass(frozen=True)
class _Builder:
    table: MemberTable
    walls: dict[str, Wall]
    places: Places

    def size(self, key: str, default: Any = None) -> Any:
        value = self.places.rows(getattr(self.table, key))
        return default if value is None else value

    def panel(self) -> Panel:
        rows, given, walls = self.places.rows, self.table.stringers, self.walls
        stringers: Any = given and Stringers(
            rows(given.type),
            rows.whole(given.count),
            rows(given.depth),
            0.0 if given.width is None else rows(given.width),
            walls["web"],
            walls.get("flange"),
            0.0 if given.foot is None else rows(given.foot),
            walls.get(FOOT),
        )
        edges = self.size("edges", "simply-supported")
        named = edges.given() if isinstance(edges, EdgesTable) else dict.fromkeys(EdgesTable.model_fields, edges)
        return Panel(
            self.size("length"),
            self.size("width"),
            next(iter(walls.values())),
            edges=Edges(**{side: rows(edge) for side, edge in named.items()}),
            radius=self.size("radius"),
            stringers=stringers,
        )

    def by_stations(self, held: Restraints) -> Tube:
        rows, stations = self.places.rows, self.table.stations or []
        corners = tuple(tuple(tuple(map(rows, corner)) for corner in station.corners) for station in stations)
        at = tuple(float(station.at) for station in stations)
        tube = Tube(at, corners, self.walls["flange"], self.walls["web"], supports=held.supports, braces=held.braces)
        if np.any(np.abs(self.size("length", tube.length) / tube.length - 1) > _LENGTH_SLACK):
            raise InputError("member.length", "differs from the length through the stations, which set it; remove it")
        return tube

    def straight(self, held: Restraints) -> Member:
        table, length = self.table, self.size("length")
        common = {"supports": held.supports, "braces": held.braces, "nonlocal_mu": self.size("nonlocal_mu", 0.0)}
        plain = {"I": IBeam, "box": Box}.get(table.section) if list(self.walls) == ["flange", "web"] else None
        is_folded = table.measured == "outside" or table.corner_radius is not None
        if plain and not (is_folded or held.interior_supports or held.stiffeners):
            return plain(length, self.profile("depth"), self.profile("width"), *self.walls.values(), **common)
        section, taper = {"custom": self.custom, TUBE: self.round}.get(table.section, self.named)()
        section = self.with_round_corners(section)
        walls = {name: wall for name, wall in self.walls.items() if name in section.wall_names}
        return StraightMember(
            length,
            section,
            walls,
            taper,
            interior_supports=held.interior_supports,
            stiffeners=held.stiffeners,
            **common,
        )

    def named(self) -> tuple[Section, Taper]:
        keys = SHAPES[self.table.section].sizes
        sizes: dict[str, Values | Profile] = {}
        for key in keys:
            if key in ("depth", "width"):
                sizes[key] = self.profile(key)
            elif key.endswith("_width"):
                width, own = self.profile("width"), self.size(key)
                sizes[key] = (
                    width if own is None else Profile(tuple(own * v for v in width.relative().values), width.at)
                )
            elif self.size(key) is not None:
                sizes[key] = self.size(key)
        outside = self.thicknesses() if self.table.measured == "outside" else None
        section, taper = named_section(self.table.section, sizes, outside)
        return section.renamed({name: other for name, other in FALLBACKS.items() if name not in self.walls}), taper

    def round(self) -> tuple[Section, Taper]:
        ((name, wall),) = self.walls.items()
        outside = wall.stiffness.thickness if self.table.measured == "outside" else 0.0
        return round_section(self.profile("diameter"), name, wall.thinnest, outside)

    def custom(self) -> tuple[Section, Taper]:
        rows, table = self.places.rows, self.table
        points = {name: (rows(y), rows(z)) for name, (y, z) in (table.points or {}).items()}
        section = laid_out(points, [Path(tuple(strip.through), strip.wall) for strip in table.strips or ()])
        wide, deep = self.profile("width"), self.profile("depth")
        if not shared(deep.slopes[:, 0] == 0):
            # The model tapers about z = 0, and the file about mid-depth.
            heights = section.points[..., 1]
            middle = (heights.max(axis=1) + heights.min(axis=1)) / 2
            section = Section(section.points - np.outer(middle, [0, 1])[:, None], section.strips)
        return section, Taper(wide, deep) if np.any(wide.slopes) or np.any(deep.slopes) else PRISMATIC

    def with_round_corners(self, section: Section) -> Section:
        radius = self.size("corner_radius", 0.0)
        if shared(vector(radius) == 0):
            return section
        # A catalogue gives the inner radius.
        share = 0.5 if self.table.measured == "outside" else 0.0
        radii = {name: radius + share * thickness for name, thickness in self.thicknesses().items()}
        return RoundedSection(section, radii, {name: wall.thinnest for name, wall in self.walls.items()})

    def thicknesses(self) -> dict[str, Values]:
        return {name: wall.stiffness.thickness for name, wall in self.walls.items()}

    def profile(self, key: str) -> Profile:
        """Of the depth, the width or the diameter. Where the file gives no such size, it starts at 1."""
        sizes = getattr(self.table, key)
        if not isinstance(sizes, list):
            start = self.size(key, 1.0)
            return Profile((start, start * self.size(f"{key}_ratio", 1.0)))
        at = tuple(self.places(leaf, f"member.{key}_at") for leaf in getattr(self.table, f"{key}_at") or ())
        try:
            require_stations(f"member.{key}_at", side_by_side(*at or (0.0, 1.0)))
        except InputError as error:
            raise UnbuildableError(error.key, error.problem) from None
        return Profile(tuple(map(self.places.rows, sizes)), at)


def build_member(table: MemberTable, walls: dict[str, Wall], held: Restraints, places: Places) -> Member:
    builder = _Builder(table, walls, places)
    if table.section in PANELS:
        return builder.panel()
    return builder.by_stations(held) if table.stations else builder.straight(held)
