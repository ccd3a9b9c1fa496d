"""What a design is, in words: its member, walls, restraints and loads."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import lru_cache
from itertools import groupby
from typing import Any

import numpy as np

from ..analysis import Analysis, origin
from ..models.batch import scalar
from ..models.design import Design
from ..models.materials import Material
from ..studyfile.design_space.variables import Rows
from ..studyfile.quantities.units import Quantity, Unit, significant
from ..studyfile.schema.fields import Table
from ..studyfile.serialization.writer import chosen
from ..studyfile.study import Study
from .case_words import case_rows, held_in, listed_loads
from .file_units import FileUnits, units_of
from .load_words import END_NAMES, bearings, brace_words, end_words, held_by, load_words, x_words
from .words import Lines, amount, free_values, label, wall_label

# Of the member's keys, these are told in its first line, with its walls, or by the table of its points.
_TOLD_ELSEWHERE = ("section", "length", "supports", "grading", "stations", "points", "strips")
_SCALED_SIZES = ("depth", "width")


def as_given(analysis: Analysis) -> Design:
    """With all its bays, and with its loads as the file lists them."""
    study, x = origin(analysis)
    return _design(study, tuple(x.tolist()))


@lru_cache(maxsize=1)
def _design(study: Study, x: tuple[float, ...]) -> Design:
    """A report asks for it once for each load case, and it has them all."""
    return study.design(study.one(np.array(x)))


@dataclass(frozen=True)
class Reference:
    """The load whose size a case's results give: its number in the file, its `size` as given in SI, and its unit."""

    number: int
    size: float
    unit: Unit


def reference_of(analysis: Analysis, case: str) -> Reference:
    study, design = origin(analysis)[0], as_given(analysis)
    number, first = next((number, load) for number, load in design.numbered_loads(case).items() if not load.held)
    return Reference(number, scalar(first.size), study.units_in(case)["critical_load"])


def materials_of(analysis: Analysis) -> list[Material]:
    """Those that the design has any of."""
    layers = (layer for wall in as_given(analysis).member.all_walls for layer in wall.layers())
    return list({layer.material.name: layer.material for layer in layers if np.all(layer.upper > layer.lower)}.values())


def make_up(analysis: Analysis) -> Lines:
    return sizes(analysis) + walls(analysis) + restraints(analysis) + _loads(analysis)


def sizes(analysis: Analysis) -> Lines:
    study, x = origin(analysis)
    member, units = as_given(analysis).member, units_of(analysis)
    if analysis.bays:
        return [("Member", f"{len(analysis.bays)} bays, each simply supported")]
    supports = analysis.member.get("supports")
    if not isinstance(supports, str):
        supports = f"start {end_words(member.supports.start)}; end {end_words(member.supports.end)}"
    held = supports if member.ends else "" if "edges" in analysis.member else "simply-supported"
    first = (analysis.member["section"], f"{units.length.show(scalar(member.length))} long", held)
    given = {key: node for key, node in study.table.member.given().items() if key not in _TOLD_ELSEWHERE}
    texts = {key: _node_words(node, study.one(x)) for key, node in given.items()}
    for key in filter(given.__contains__, _SCALED_SIZES):
        size, ratio = analysis.member[key], analysis.member.get(f"{key}_ratio", 1)
        along = size if isinstance(size, list) else [size, size * ratio][: 1 + (ratio != 1)]
        texts[key] = " to ".join(map(units.size.show, along))
        texts.pop(f"{key}_ratio", None)
    lines = [(label(key) + " length" * (key in analysis.walls), text) for key, text in texts.items()]
    return [("Member", ", ".join(filter(None, first))), *lines]


def _node_words(node: Any, rows: Rows) -> str:
    """Part of the file, with the values that this design has."""
    if isinstance(node, Table):
        return ", ".join(f"{key} {_node_words(child, rows)}" for key, child in node.given().items())
    if isinstance(node, list):
        return " / ".join(_node_words(child, rows) for child in node)
    value = chosen(node, rows)
    return value.unit.show(value) if isinstance(value, Quantity) else str(value)


def walls(analysis: Analysis) -> Lines:
    units, lines = units_of(analysis), []
    for name, wall in analysis.walls.items():
        for number, zone in enumerate(wall.get("zones", ()), 1):
            reach = units.length.show(zone["to"] * analysis.member["length"])
            lines.append((f"{wall_label(name)}, zone {number}", f"to {reach}: {wall_words(zone, units)}"))
        if "zones" not in wall:
            lines.append((wall_label(name), wall_words(wall, units)))
    for name, bay in (analysis.bays or {}).items():
        factor = "cannot buckle" if bay["load_factor"] is None else f"load factor {significant(bay['load_factor'])}"
        lines.append((f"Bay {name}", f"{wall_words(bay, units)}, {factor}"))
    return lines


def wall_words(wall: Mapping[str, Any], units: FileUnits) -> str:
    thickness = units.thickness.show(wall["thickness"])
    match wall["kind"]:
        case "zoned":
            return " | ".join(wall_words(zone, units) for zone in wall["zones"])
        case "laminate":
            metal = f", {100 * wall['metal_fraction']:.3g} % metal" if 0 < wall["metal_fraction"] < 1 else ""
            return f"{wall['layup']}{' of ' + wall['fiber'] if wall['fiber'] else ''}, {thickness}{metal}"
        case "sandwich":
            grading = f"core ratio {wall['core_ratio']:.3g}, grading index {wall['grading_index']:.3g}"
            return f"{wall['core']} core in {wall['skin']}, {thickness}, {grading}"
        case "graded":
            return f"{wall['start']} to {wall['end']} along the member, index {wall['index']:.3g}, {thickness}"
    return f"{wall['material']}, {thickness}"


def restraints(analysis: Analysis, ends_too: bool = False) -> Lines:
    member, units = as_given(analysis).member, units_of(analysis)
    lengths, lines = {scalar(support.at): scalar(support.bearing) for support in member.interior_supports}, []
    for support in (support for support in bearings(member) if ends_too or support.at in lengths):
        place = f"{END_NAMES.get(support.holds, '')} at {x_words(support.at, member, units)}".strip()
        bearing = f", over {units.size.show(lengths[support.at])}" if lengths.get(support.at) else ""
        lines.append((f"Support {support.letter}", place + bearing + f"; {held_by(support.holds)}" * ends_too))
    lines += [("Brace", brace_words(brace, member, units)) for brace in member.braces]
    for wall, plates in groupby(analysis.stiffeners or (), lambda plate: wall_words(plate, units)):
        places = [significant(units.length.number(plate["at"] * scalar(member.length))) for plate in plates]
        lines.append(("Stiffeners", f"{len(places)} of {wall}, at {', '.join(places)} {units.length.label}"))
    return lines


def _loads(analysis: Analysis) -> Lines:
    design, units = as_given(analysis), units_of(analysis)
    held = held_in(origin(analysis)[0])
    loads = [
        (
            "Load",
            f"{load_words(load, design.member, units)}{', held' * (held[number] == {True})}"
            + (f", case {load.case}" if load.case else ""),
        )
        for number, load in (() if analysis.bays else listed_loads(analysis, design, 1))
    ]
    return loads + [
        (f"Case {name}", acting + f", at {heat}" * bool(heat)) for name, acting, heat in case_rows(analysis)
    ]


def front_rows(designs: Sequence[Analysis]) -> list[list[str]]:
    """A header, then one row a design."""
    study, units = origin(designs[0])[0], units_of(designs[0])
    of_walls = tuple(f"{home}." for home in ("walls", *study.walls))
    others = [name for name, _ in free_values(designs[0]) if not name.startswith(of_walls)]
    names = list(dict.fromkeys(name for design in designs for name in design.walls))
    return [
        [
            "Trial",
            *(study.response_table[name].label for name in study.responses),
            "Mode",
            *others,
            *map(wall_label, names),
        ]
    ] + [
        [str(design.trial), *(amount(study, name, getattr(design, name)) for name in study.responses), design.mode]
        + [value.partition(" (at its")[0] for name, value in free_values(design) if name in others]
        + [wall_words(design.walls[name], units) if name in design.walls else "" for name in names]
        for design in designs
    ]
