"""The units that a study's file writes in, and those that go with them for what the file never gives."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

from ..analysis import Analysis, origin
from ..models.errors import InputError
from ..models.library import built_in
from ..studyfile.builders.loads import DIMENSIONS, SIZES_OF_LOADS
from ..studyfile.quantities import units
from ..studyfile.quantities.units import Dimension, Quantity, Unit, parse_unit
from ..studyfile.schema.document import leaves
from ..studyfile.schema.loads import LOAD_CLASSES, QUANTITIES
from ..studyfile.schema.values import possible
from ..studyfile.study import Study

_FORCE_IN = {"plf": "lbf", "pli": "lbf", "klf": "kip"}


@dataclass(frozen=True)
class FileUnits:
    """`length` is along the member, and `size` within its section."""

    length: Unit
    size: Unit
    thickness: Unit
    force: Unit
    line_load: Unit
    moment: Unit
    pressure: Unit
    stress: Unit
    modulus: Unit
    density: Unit
    temperature: Unit

    def of_load(self, kind: str) -> Unit:
        """By the load's `type`."""
        return self.of_quantity(LOAD_CLASSES[kind].study_type.quantity)

    def of_quantity(self, quantity: str) -> Unit:
        """By its name in `models.loads.keys.Quantity`."""
        return Unit() if quantity == "number" else getattr(self, quantity.replace(" ", "_"))

    def rigidity(self, power: int) -> Unit:
        """A force times a length to this power."""
        label = f"{self.force.label}·{self.length.label}{'²³⁴'[power - 2]}" if power else self.force.label
        return Unit(label, self.force.size * self.length.size**power)


def units_of(analysis: Analysis) -> FileUnits:
    study = origin(analysis)[0]
    length, size = study.units["length"], study.units["depth"]
    is_us = size.size in (units.INCH, units.FOOT)
    # The library's materials come in its units, not in the file's.
    own = [
        table for name, table in study.table.materials.items() if table.source != getattr(built_in(name), "source", 0)
    ]

    def unit(nodes: Any, keys: Iterable[str], dimension: Dimension, metric: str, us: str) -> Unit:
        return _first(nodes, keys) or parse_unit(us if is_us else metric, dimension)

    line_load, moment = _of_loads(study, units.LINE_LOAD), _of_loads(study, units.MOMENT)
    force = _of_loads(study, units.FORCE) or _force_in(line_load or moment) or unit([], (), units.FORCE, "N", "lbf")
    return FileUnits(
        length=length,
        size=size,
        thickness=study.units["thickness"],
        force=force,
        line_load=line_load or Unit(f"{force.label}/{length.label}", force.size / length.size),
        moment=moment or Unit(f"{force.label}·{length.label}", force.size * length.size),
        pressure=_of_loads(study, QUANTITIES["pressure"]) or unit([], (), units.STRESS, "kPa", "psi"),
        stress=unit(own, ("yield_strength", "Xt"), units.STRESS, "MPa", "ksi"),
        modulus=unit(own, ("E", "E1"), units.STRESS, "GPa", "Msi"),
        density=unit(own, ("density",), units.DENSITY, "kg/m^3", "lb/in^3"),
        temperature=unit(study.table, ("temperature", "cure_temperature"), units.TEMPERATURE, "°C", "°F"),
    )


def _first(nodes: Any, keys: Iterable[str]) -> Unit | None:
    given = (value for path, leaf in leaves(nodes) if set(path) & set(keys) for value in possible(leaf))
    return next((value.unit for value in given if isinstance(value, Quantity) and value and value.unit.label), None)


def _of_loads(study: Study, dimension: Dimension) -> Unit | None:
    given = _first([load for load in study.table.load if DIMENSIONS[load.type] is dimension], SIZES_OF_LOADS)
    is_reference = study.reference is not None and DIMENSIONS[study.reference.type] is dimension
    return given or (study.units["critical_load"] if is_reference else None)


def _force_in(compound: Unit | None) -> Unit | None:
    """The kN of kN/m or kNm: the longest start of its label that is a force."""
    label = _FORCE_IN.get(compound.label, compound.label) if compound else ""
    for end in range(len(label), 0, -1):
        try:
            return parse_unit(label[:end].rstrip(" */·-.("), units.FORCE)
        except InputError:
            continue
    return None
