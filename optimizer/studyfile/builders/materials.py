"""Finds each material that a study names, in its own [materials] tables or in the built-in library."""

from typing import Any

from ...models.errors import InputError
from ...models.library import ALIASES, LATER_NAMES, LIBRARY, built_in, entry_name, is_family_name
from ...models.materials import Isotropic, Material, Orthotropic
from ..design_space.variables import Rows
from ..parsing.spelling import suggestion
from ..quantities.units import Quantity, Unit
from ..schema.materials import MaterialTable

_STRENGTHS = ("Xt", "Xc", "Yt", "Yc", "S")
_ISOTROPIC = ("E", "nu", "density")
_ORTHOTROPIC = ("E1", "E2", "G12", "nu12", "density")
EXPANSIONS = ("alpha", "alpha1", "alpha2")
_CURVE = ("ramberg_osgood", "tensile_strength")
METAL_KEYS = (*_ISOTROPIC, "yield_strength", *_CURVE, "alpha")
PLY_KEYS = (*_ORTHOTROPIC, *_STRENGTHS, "strain_limits", *EXPANSIONS[1:])
_MPA = Unit("MPa", 1e6)
_LIBRARY_UNITS = (
    dict.fromkeys(("E", "E1", "E2", "G12"), Unit("GPa", 1e9))
    | dict.fromkeys(EXPANSIONS, Unit("ppm/K", 1e-6))
    | {"nu": Unit(), "nu12": Unit(), "density": Unit("kg/m^3")}
)


class Materials:
    """The materials that a study's walls may name.

    `tables` has every material named so far, complete, so that a stored study does not lean on the library. `own`
    has the names of those that the study defines. A table under any name of a library entry stands for that entry
    under all of its names; `other_names` has, for such a table, another name by which a wall has asked for it.
    """

    def __init__(self, given: dict[str, MaterialTable]) -> None:
        self.tables: dict[str, MaterialTable] = {}
        taken = set()
        for name, table in given.items():
            if not name.strip() or not name.isprintable() or name.lower() in taken:
                raise InputError(f"materials.{name[:40]}", "needs a printable name of its own, whatever the case")
            self.tables[name] = _completed(name, table, is_given=True)
            taken.add(name.lower())
        self.own = tuple(self.tables)
        self.other_names: dict[str, str] = {}
        # Earlier releases stored the library's values under the wall's name for it, beside the user's table.
        for name in filter(self.is_unchanged, self.own):
            if any(not self.may_be_another_product(other) for other in self._changing(name)):
                del self.tables[name]
                self.own = tuple(other for other in self.own if other != name)

    def find(self, name: str, key: str) -> str:
        """The name of the table that defines this material. An error is raised under `key`."""
        entry = built_in(name)
        for spelling in (name, entry.name if entry else name):
            for known in self.tables:
                if known.lower() == spelling.lower():
                    return known
        if entry is None:
            advice = suggestion(name, dict.fromkeys([*self.own, *LIBRARY, *ALIASES]))
            raise InputError(key, f"'{name[:40]}' is not a material; define [materials.{name[:40]}], or {advice}")
        respelled = [other for other in self.own if built_in(other) is entry]
        found = respelled or self._changing(name)
        if len(found) > 1:
            tables = " or ".join(f"[materials.{other}]" for other in found)
            raise InputError(key, f"'{name[:40]}' may mean {tables}; keep one table, or use its very name")
        if found:
            self.other_names[found[0]] = entry.name
            return found[0]
        self.tables[entry.name] = _completed(entry.name, MaterialTable.model_construct(), is_given=False)
        return entry.name

    def _changing(self, name: str) -> list[str]:
        """The study's tables that change the library's entry of this name."""
        entry = entry_name(name)
        return [other for other in self.own if entry_name(other) == entry and not self.is_unchanged(other)]

    def may_be_another_product(self, name: str) -> bool:
        """Whether the table has a general name, such as carbon, and another modulus than the library's product."""
        given, library = self.tables[name].given(), _library_values(name)
        return is_family_name(name) and any(given.get(key) != library.get(key) for key in ("E", "E1"))

    def is_unchanged(self, name: str) -> bool:
        """Whether the table only spells out the library's entry, as a stored or exported study does."""
        given, library = self.tables[name].given(), _library_values(name)
        source, original = (values.pop("source", "").partition("; expansion")[0] for values in (given, library))
        return source == original and given == library

    def is_isotropic(self, name: str) -> bool:
        return self.tables[name].E is not None

    def is_from(self, name: str, entry: str) -> bool:
        """Whether it is that entry of the library, with or without changes."""
        found, source = built_in(name), LIBRARY[entry].source
        return bool(found and found.source == source and self.tables[name].source in (source, _over_library(name)))

    def ply_thicknesses(self) -> dict[str, Any]:
        """By name, for each material that has a ply thickness of its own."""
        return {name: table.ply_thickness for name, table in self.tables.items() if table.ply_thickness is not None}

    def has_expansion(self, name: str) -> bool:
        return not self.tables[name].given().keys().isdisjoint(EXPANSIONS)

    def build(self, name: str, rows: Rows) -> Material:
        table = self.tables[name]
        common = {key: rows(value) for key, value in table.given().items() if key in ("cost", "source", *EXPANSIONS)}
        if self.is_isotropic(name):
            values = [rows(getattr(table, key)) for key in _ISOTROPIC]
            common |= self._typical_curve(name) | {
                key: rows(table.given()[key]) for key in table.given().keys() & _CURVE
            }
            return Isotropic(name, *values, yield_strength=rows(table.yield_strength), **common)
        strength = None if table.S is None else tuple(rows(getattr(table, key)) for key in _STRENGTHS)
        limits = None if table.strain_limits is None else tuple(map(rows, table.strain_limits))
        values = [rows(getattr(table, key)) for key in _ORTHOTROPIC]
        return Orthotropic(name, *values, strength=strength, strain_limits=limits, **common)

    def _typical_curve(self, name: str) -> dict[str, Any]:
        """The library's curve, unless the table describes a metal of its own. Stored studies are not given it."""
        entry, given, library = built_in(name), self.tables[name].given(), _library_values(name)
        if not (isinstance(entry, Isotropic) and self.is_from(name, entry_name(name) or "")):
            return {}
        is_spelled_out = given == library | {"source": _over_library(name)}
        if is_spelled_out or any(given.get(key) != library.get(key) for key in ("E", "yield_strength")):
            return {}
        return {key: getattr(entry, key) for key in _CURVE} | {"has_typical_curve": _CURVE[0] not in given}


def _completed(name: str, table: MaterialTable, is_given: bool) -> MaterialTable:
    given, inherited = table.given(), _library_values(name)
    isotropic = not given.keys() & _ORTHOTROPIC[:4] and ("E" in inherited or bool(given.keys() & _ISOTROPIC[:2]))
    is_whole = given.keys() >= {*(_ISOTROPIC if isotropic else _ORTHOTROPIC)}
    if isotropic != ("E" in inherited) or (is_whole and getattr(built_in(name), "name", "") in LATER_NAMES):
        inherited = {}
    elif is_whole and "source" in given:
        inherited = _expansion_alone(name, given, inherited)
    elif is_given and inherited:
        inherited["source"] = _over_library(name)
    if "strain_limits" in given:
        inherited = {key: value for key, value in inherited.items() if key not in _STRENGTHS}
    values = {"source": "the study file"} | inherited | given
    needed = _ISOTROPIC if isotropic else _ORTHOTROPIC
    shape = "a metal has E, nu and density; a fiber ply has E1, E2, G12, nu12 and density"
    for key in sorted(values.keys() - {*(METAL_KEYS if isotropic else PLY_KEYS), "cost", "source", "ply_thickness"}):
        raise InputError(f"materials.{name}.{key}", f"does not fit this material: {shape}")
    for key in needed + (_STRENGTHS if values.keys() & _STRENGTHS else ()):
        if key not in values:
            advice = "give Xt, Xc, Yt, Yc and S together" if key in _STRENGTHS else shape
            raise InputError(f"materials.{name}.{key}", f"is missing; {advice}")
    for key in sorted(values.keys() & _CURVE if "yield_strength" not in values else ()):
        raise InputError(
            f"materials.{name}.yield_strength", f"is missing, and {key} needs it; give the 0.2 % proof stress"
        )
    if len(values.keys() & EXPANSIONS[1:]) == 1:
        raise InputError(f"materials.{name}", "has one of alpha1 and alpha2; give both")
    return MaterialTable.model_construct(None, **values)


def _over_library(name: str) -> str:
    return f"the study file, over the library's {name}"


def _expansion_alone(name: str, given: dict[str, Any], library: dict[str, Any]) -> dict[str, Any]:
    """A library entry that was spelled out before the library had expansions takes them now, as its name would."""
    earlier_sources = (library.get("source", "").partition("; expansion")[0], _over_library(name))
    return {key: library[key] for key in EXPANSIONS if key in library and given["source"] in earlier_sources}


def _library_values(name: str) -> dict[str, Any]:
    entry = built_in(name)
    if entry is None:
        return {}
    values: dict[str, Any]
    if isinstance(entry, Isotropic):
        values = {"E": entry.E, "nu": entry.nu, "yield_strength": entry.yield_strength}
    else:
        values = {key: getattr(entry, key) for key in _ORTHOTROPIC} | dict(
            zip(_STRENGTHS, entry.strength or (), strict=False)
        )
    values |= {key: getattr(entry, key, None) for key in ("density", *EXPANSIONS)}
    known = {key: Quantity(value, _LIBRARY_UNITS.get(key, _MPA)) for key, value in values.items() if value is not None}
    return known | {"source": entry.source}
