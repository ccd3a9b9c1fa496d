"""Tables of what went into a calculation: restraints, loads, the section, materials, walls and plies."""

import math
from collections.abc import Callable, Sequence
from dataclasses import replace

from ..analysis import Analysis, model_of, origin
from ..exporting.ply_book import PlyBook, ply_books
from ..models.batch import Values, scalar
from ..models.materials import Isotropic, Material, Orthotropic
from ..models.walls import Wall
from ..studyfile.quantities.units import Unit, significant
from .blocks import Block, Facts, Table, Text
from .case_words import MOST_LISTED, case_rows, held_in, left_out, listed_loads
from .file_units import FileUnits, units_of
from .load_words import load_words
from .make_up import as_given, materials_of, restraints
from .words import label, span_words, wall_label, without_noise

# Each rigidity of `Analysis.section`: its meaning, the area moment that it holds, and that one's power of length.
_RIGIDITIES = {
    "EA": ("axial", "A", 2),
    "EIy": ("bending about y", "Iy", 4),
    "EIz": ("bending about z", "Iz", 4),
    "EIyz": ("product", "Iyz", 4),
    "GJ": ("St Venant torsion", "J", 4),
    "EIw": ("warping", "Iw", 6),
}
_RAISED = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")
_PER_MILLION = Unit("ppm/K", 1e-6)


def held_and_loaded(analysis: Analysis) -> list[Block]:
    design, units = as_given(analysis), units_of(analysis)
    if analysis.bays:
        return [_bays(analysis, units)]
    member, loads, held = design.member, [], held_in(origin(analysis)[0])
    for number, load in listed_loads(analysis, design, MOST_LISTED):
        words = load_words(load, member, units)
        scales = "in combinations" if len(held[number]) > 1 else "no" if True in held[number] else "yes"
        loads.append((str(number), load.case or "all", words.kind, words.size, words.place, scales))
    signs = "Positive is down, towards +y, sagging or compression."
    if member.is_panel:
        signs = "Positive nx and ny are compression; positive nxy stretches the +45° diagonal."
    return [
        Facts(restraints(analysis, ends_too=not member.is_panel)),
        Table(("Load", "Case", "Kind", "Size", "Where", "Scales"), loads, "Loads as given"),
        Text(f"{signs} A load that does not scale is held as given while a factor multiplies the others.", "aside"),
        *_cases(analysis),
    ]


def _cases(analysis: Analysis) -> list[Block]:
    rows = case_rows(analysis)
    header = ("Case", "Loads", "Temperature")[: 3 if any(row[2] for row in rows) else 2]
    return (
        [Table(header, [row[: len(header)] for row in rows], left_out(analysis) or "Cases that are checked")]
        if rows
        else []
    )


def _bays(analysis: Analysis, units: FileUnits) -> Table:
    columns = dict.fromkeys(("length", "width"), units.length) | dict.fromkeys(("nx", "ny", "nxy"), units.line_load)
    rows = [
        (name, *(_number(unit, bay[key]) for key, unit in columns.items()), ", ".join(bay["touches"]))
        for name, bay in (analysis.bays or {}).items()
    ]
    header = ("Bay", *(f"{key} ({unit.label})" for key, unit in columns.items()), "Touches")
    return Table(header, rows, "Bays and their loads; positive is compression")


def section_constants(analysis: Analysis) -> list[Block]:
    section, units = analysis.section, units_of(analysis)
    if not section:
        return []
    member = model_of(analysis).member
    size = scalar(member.section.size)

    def place(name: str) -> str:
        return units.size.show(without_noise(section[name], size))

    # Of one metal, a checker has the area moments from a catalogue.
    used = list(
        {layer.material.name: layer.material for wall in member.walls.values() for layer in wall.layers()}.values()
    )
    header, rows = ["Rigidity", "Against", "Value"], []
    for name, (meaning, moment, power) in _RIGIDITIES.items():
        value = without_noise(section[name], section["EA"] * size ** (power - 2))
        rows.append([name, meaning, _in_powers(units.rigidity(power - 2), value)])
        if len(used) == 1 and isinstance(metal := used[0], Isotropic):
            modulus = scalar(metal.E) / (2 + 2 * scalar(metal.nu) if name == "GJ" else 1)
            unit = Unit(units.size.label + str(power).translate(_RAISED), units.size.size**power)
            rows[-1].append(f"{moment} = {_in_powers(unit, value / modulus)}")
    places = [
        (label(name), f"y = {place(name + '_y')}, z = {place(name + '_z')}") for name in ("centroid", "shear_center")
    ]
    return [
        Table(header + ["Over the modulus"] * (len(rows[0]) > len(header)), rows, "Constants at x = 0, of thin walls"),
        Facts([*places, ("Monosymmetry", f"β = {place('monosymmetry')}")]),
        *_points(analysis, units),
    ]


def _in_powers(unit: Unit, value: float) -> str:
    """As 4.784×10⁶ mm⁴, where it is large or small."""
    number = unit.number(value)
    if not number or 1e-3 <= abs(number) < 1e5:
        return unit.show(value)
    power = 3 * math.floor(math.log10(abs(number)) / 3)
    return f"{significant(number / 10**power)}×10{str(power).translate(_RAISED)} {unit.label}"


def _points(analysis: Analysis, units: FileUnits) -> list[Block]:
    """Those of a custom section, which its drawing cannot all dimension."""
    points = analysis.member.get("points", {})
    rows = [(name, *(_number(units.size, value) for value in point)) for name, point in points.items()]
    flats = [(wall_label(strip["wall"]), " – ".join(strip["through"])) for strip in analysis.member.get("strips", ())]
    header = ("Point", f"y ({units.size.label})", f"z ({units.size.label})")
    return [Table(header, rows, "Points"), Facts(flats, "Strips")] if rows else []


def materials(analysis: Analysis) -> list[Block]:
    """A row for each property that any of them has."""
    units, used = units_of(analysis), materials_of(analysis)
    properties = [_properties(material, units) for material in used]
    order = ["E", "ν", "E1", "E2", "G12", "ν12", "Density"]
    names = sorted(
        dict.fromkeys(name for own in properties for name in own),
        key=lambda n: order.index(n) if n in order else len(order),
    )
    rows = [(name, *(own.get(name, "") for own in properties)) for name in names]
    sources = [(material.name, material.source or "given in the study, with no source") for material in used]
    return [
        Table(("", *(material.name for material in used)), rows),
        Facts(sources, "Sources"),
        Text("The library's materials have typical values, not design allowables.", "aside"),
    ]


def _properties(material: Material, units: FileUnits) -> dict[str, str]:
    plain = Unit()
    given: dict[str, tuple[Unit, Sequence[Values | None] | None]] = {"Density": (units.density, [material.density])}
    if isinstance(material, Orthotropic):
        given |= {name: (units.modulus, [getattr(material, name)]) for name in ("E1", "E2", "G12")}
        strength = material.strength or [None] * 5
        given |= {"ν12": (plain, [material.nu12]), "Xt, Xc": (units.stress, strength[:2])}
        given |= {"Yt, Yc": (units.stress, strength[2:4]), "S": (units.stress, strength[4:])}
        given |= {"Strain limits": (Unit("%", 0.01), material.strain_limits)}
        given |= {"α1, α2": (_PER_MILLION, [material.alpha1, material.alpha2])}
    else:
        given |= {"E": (units.modulus, [material.E]), "ν": (plain, [material.nu])}
        given |= {"Yield strength": (units.stress, [material.yield_strength]), "α": (_PER_MILLION, [material.alpha])}
        given |= {"Tensile strength": (units.stress, [material.tensile_strength])}
        given |= {"Ramberg-Osgood exponent": (plain, [material.ramberg_osgood])}
    given["Price of a kg"] = plain, [material.cost]
    known = {
        name: (unit, [value for value in values or () if value is not None]) for name, (unit, values) in given.items()
    }
    return {
        name: f"{', '.join(_number(unit, value) for value in values)} {unit.label.replace('^3', '³')}".strip()
        for name, (unit, values) in known.items()
        if values
    }


def wall_stiffnesses(analysis: Analysis) -> Table:
    """What a check of a wall by hand starts from. D is that of a wall that is free to stretch."""
    units = units_of(analysis)
    bending = Unit(f"{units.force.label}·{units.size.label}", units.force.size * units.size.size)

    def modulus(index: int) -> Callable[[Wall], Values]:
        return lambda wall: 1 / (wall.stiffness.compliance[:, index, index] * wall.stiffness.thickness)

    def rigidity(row: int, col: int) -> Callable[[Wall], Values]:
        return lambda wall: wall.stiffness.bending[:, row, col]

    columns = {name: (units.modulus, modulus(index)) for index, name in enumerate(("Ex", "Ey", "Gxy"))}
    columns |= {
        name: (bending, rigidity(*at))
        for name, at in {"D11": (0, 0), "D22": (1, 1), "D12": (0, 1), "D66": (2, 2)}.items()
    }
    alike: dict[tuple[str, ...], list[str]] = {}
    for name, wall in as_given(analysis).member.given_walls.items():
        for number, part in enumerate(wall.parts, 1):
            row = tuple(_number(unit, of(part)) for unit, of in columns.values())
            alike.setdefault(row, []).append(wall_label(name) + f" {number}" * (len(wall.parts) > 1))
    caption = f"Moduli in {units.modulus.label}, and D in {bending.label}"
    return Table(("Wall", *columns), [(", ".join(names), *row) for row, names in alike.items()], caption)


def wall_stresses(analysis: Analysis) -> list[Block]:
    """Those of the solved walls, where there are such."""
    unit, found = units_of(analysis).stress, analysis.wall_stresses or {}
    largest = max((abs(value) for wall in found.values() for ends in wall.values() for value in ends), default=0.0)
    rows = [
        (wall_label(name), *(span_words(ends, unit, largest, 3) for ends in wall.values()))
        for name, wall in found.items()
    ]
    caption = f"Mean stresses of the solved walls in {unit.label}" + (
        f", in case {analysis.case}" if analysis.case else ""
    )
    note = "These are of first order, under the loads as given; tension is positive."
    return [Table(("Wall", "Along x", "Across", "Shear"), rows, caption), Text(note, "aside")] if rows else []


def ply_book(analysis: Analysis) -> list[Block]:
    """A table for each stack, which names all the walls that have it."""
    unit, alike = units_of(analysis).thickness, dict[PlyBook, list[str]]()
    for book in ply_books(analysis):
        if len(book.plies) > 1:
            alike.setdefault(replace(book, wall=""), []).append("the bays" if analysis.bays else book.wall)
    tables: list[Block] = []
    for book, names in alike.items():
        header = ["Ply", "Material", "Angle", f"Thickness ({unit.label})"]
        header += ["Bays" if analysis.bays else "Zones"] * bool(book.regions)
        rows = [
            [str(number), ply.material, f"{significant(ply.angle)}°", _number(unit, ply.thickness)]
            + ["all" if ply.regions == book.regions else ", ".join(ply.regions)] * bool(book.regions)
            for number, ply in enumerate(book.plies, 1)
        ]
        tables.append(Table(header, rows, f"Ply book of {', '.join(names)}, from the outer face"))
    return tables


def _number(unit: Unit, value: Values) -> str:
    return significant(unit.number(scalar(value)))
