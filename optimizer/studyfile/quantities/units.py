"""Defines the dimensions and their units, metric and US, and converts between those and SI."""

import math
import re
from dataclasses import dataclass, replace
from functools import lru_cache
from typing import Self

from ...models.errors import InputError

INCH, _POUND, _POUND_FORCE, _KILOPOND = 0.0254, 0.45359237, 4.4482216152605, 9.80665
FOOT = 12 * INCH
Powers = tuple[int, int, int, int]


@dataclass(frozen=True)
class Dimension:
    """`powers` are of kg, m, s and K. `usual` spans the values, in SI, that ordinary members have."""

    name: str
    powers: Powers
    si: str
    example: str
    usual: tuple[float, float] = (0, 0)


NUMBER = Dimension("a plain number", (0, 0, 0, 0), "", "0.4")
ANGLE = Dimension("an angle", (0, 0, 0, 0), "", "45")
TWIST = Dimension("an angle", (0, 0, 0, 0), "rad", "deg")
LENGTH = Dimension("a length", (0, 1, 0, 0), "m", "mm", (1e-4, 5))
SPAN = replace(LENGTH, usual=(0.02, 100))
SECTION_SIZE = replace(LENGTH, usual=(0.005, 5))
THICKNESS = replace(LENGTH, usual=(1e-5, 0.2))
AREA = Dimension("a length squared", (0, 2, 0, 0), "m^2", "nm^2")
MASS = Dimension("a mass", (1, 0, 0, 0), "kg", "kg", (0.01, 1e5))
TIME = Dimension("a time", (0, 0, 1, 0), "s", "s")
FREQUENCY = Dimension("a frequency", (0, 0, -1, 0), "Hz", "Hz")
FORCE = Dimension("a force", (1, 1, -2, 0), "N", "kN", (1, 2e7))
LINE_LOAD = Dimension("a force per length", (1, 0, -2, 0), "N/m", "kN/m", (1, 1e6))
MOMENT = Dimension("a moment", (1, 2, -2, 0), "N*m", "kN*m", (0.1, 2e7))
STRESS = Dimension("a stress or modulus", (1, -1, -2, 0), "Pa", "GPa", (1e9, 1.2e12))
STRENGTH = replace(STRESS, example="MPa", usual=(1e7, 7e9))
DENSITY = Dimension("a density", (1, -3, 0, 0), "kg/m^3", "kg/m^3", (20, 23e3))
TEMPERATURE = Dimension("a temperature", (0, 0, 0, 1), "K", "degC")
EXPANSION = Dimension("a thermal expansion", (0, 0, 0, -1), "1/K", "ppm/K")
FORCE_PER_AREA = Dimension("a stiffness per length", (1, -1, -2, 0), "N/m^2", "kN/m/m")
MOMENT_PER_LENGTH = Dimension("a moment per radian and length", (1, 1, -2, 0), "N*m/m", "kN*m/m")
_NAMED = (LENGTH, AREA, MASS, TIME, FORCE, LINE_LOAD, MOMENT, STRESS, DENSITY, TEMPERATURE, EXPANSION, FREQUENCY)


def per_mass(dimension: Dimension) -> Dimension:
    kg, m, s, kelvin = dimension.powers
    si, example = (f"{unit or 1}/kg" for unit in (dimension.si, dimension.si and dimension.example))
    return Dimension(f"{dimension.name} per mass", (kg - 1, m, s, kelvin), si, example)


def _table() -> dict[str, list[tuple[float, Powers]]]:
    psi = _POUND_FORCE / INCH**2
    sizes: dict[Dimension, dict[str, float]] = {
        LENGTH: {
            "m meter metre": 1, "km": 1e3, "dm": 0.1, "cm centimeter centimetre": 1e-2,
            "mm millimeter millimetre": 1e-3, "um μm micron micrometer micrometre": 1e-6,
            "nm nanometer nanometre": 1e-9, "pm": 1e-12, "Å angstrom": 1e-10, 'in inch inches "': INCH,
            "ft foot feet '": FOOT, "yd yard": 3 * FOOT, "mil thou": INCH / 1000, "uin μin": INCH / 1e6,
        },
        MASS: {
            "kg kilogram": 1, "g gram": 1e-3, "mg": 1e-6, "Mg t tonne": 1e3, "lb lbm pound": _POUND, "oz": _POUND / 16,
            "slug": _POUND_FORCE / FOOT,
        },
        FORCE: {
            "N newton": 1, "kN kilonewton": 1e3, "MN meganewton": 1e6, "GN": 1e9, "daN": 10, "mN": 1e-3, "uN μN": 1e-6,
            "nN": 1e-9, "pN": 1e-12, "kgf kp": _KILOPOND, "lbf lb pound #": _POUND_FORCE,
            "kip klb klbf": 1e3 * _POUND_FORCE,
        },
        STRESS: {
            "Pa pascal": 1, "kPa": 1e3, "MPa megapascal": 1e6, "GPa gigapascal": 1e9, "TPa": 1e12, "psi": psi,
            "ksi kpsi": 1e3 * psi, "Msi Mpsi": 1e6 * psi, "psf": psi / 144, "ksf": 1e3 * psi / 144,
            "bar": 1e5, "mbar hPa": 100, "atm": 101325,
        },
        MOMENT: {
            "Nm": 1, "kNm": 1e3, "MNm": 1e6, "mNm": 1e-3, "daNm": 10, "Nmm": 1e-3, "kNmm": 1, "Ncm": 1e-2, "kNcm": 10,
            "kgfm kpm": _KILOPOND, "inlb lbin inlbf lbfin": _POUND_FORCE * INCH,
            "ftlb lbft ftlbf lbfft": _POUND_FORCE * FOOT, "kipft ftkip": 1e3 * _POUND_FORCE * FOOT,
            "kipin inkip": 1e3 * _POUND_FORCE * INCH,
        },
        LINE_LOAD: {"plf": _POUND_FORCE / FOOT, "klf": 1e3 * _POUND_FORCE / FOOT, "pli": _POUND_FORCE / INCH},
        DENSITY: {"pcf": _POUND / FOOT**3, "pci": _POUND / INCH**3},
        TIME: {"s sec second": 1, "min minute": 60, "h hr hour": 3600, "d day": 86400},
        FREQUENCY: {"Hz hertz cps": 1, "kHz": 1e3, "MHz": 1e6, "GHz": 1e9, "rpm cpm": 1 / 60},
        TEMPERATURE: {"K kelvin degC °C C celsius": 1, "degF °F F fahrenheit": 5 / 9},
        NUMBER: {"1 rad USD EUR GBP $ € £": 1, "ppm με microstrain": 1e-6},
    }  # fmt: skip
    table: dict[str, list[tuple[float, Powers]]] = {"cc": [(1e-6, (0, 3, 0, 0))]}
    for dimension, units in sizes.items():
        for names, size in units.items():
            for name in names.split():
                table.setdefault(name, []).append((size, dimension.powers))
    return table


_UNITS = _table()
# Kelvin at each scale's zero, by the scale's initial.
_ZEROS = {"k": 0.0, "c": 273.15, "f": 459.67 * 5 / 9}
_TURNS = {"rad": 1.0, "radian": 1.0, "mrad": 1e-3} | dict.fromkeys(("°", "deg", "degree"), math.pi / 180)
_RESPELLINGS = (
    (r"(?i)(?:°|\bdeg(?:rees?)?\.?) ?(?=[cf])(c(?:elsius)?|f(?:ahrenheit)?)\b", lambda m: "deg" + m[1][0].upper()),
    (r"(?i)\b(?:cubic |cu\.? ?)([a-z]+)", r"\1^3"),
    (r"(?i)\b(?:square |sq\.? ?)([a-z]+)", r"\1^2"),
    (r"(?i)\b(?:linear|lin\.?) ?(?=ft|foot|m)", ""),
    (r"(?i)^(?:rev|cycle)s? ?(?=/|per )", "1 "),
    (r"^per ", "/"),
    (r"\*\*", "^"),
    (r"[()]", ""),
)
_MOST_FACTORS = 5


@dataclass(frozen=True)
class Unit:
    """A unit as the user wrote it, and its size in SI. A temperature scale also has its `zero`, in K."""

    label: str = ""
    size: float = 1.0
    zero: float = 0.0

    def number(self, value: float) -> float:
        """The value, given in SI, in this unit."""
        return round((value - self.zero) / self.size, 9) if self.zero else value / self.size

    def show(self, value: float, digits: int = 4) -> str:
        return f"{significant(self.number(value), digits)} {self.label}".strip()


class Quantity(float):
    """A value in SI that remembers the unit it was given in; and its text, where that has a second reading."""

    unit: Unit
    typed: str | None = None

    def __new__(cls, value: float, unit: Unit = Unit()) -> Self:
        # Rounded, so that "180 mm" and "0.18 m" are the same number.
        quantity = super().__new__(cls, f"{value:.14g}")
        quantity.unit = unit
        return quantity


def significant(value: float, digits: int = 4) -> str:
    if math.isfinite(value) and 10**digits <= abs(value) < 1e9:
        return f"{value:.0f}"
    return f"{value:.{digits}g}"


def sample(dimension: Dimension) -> str:
    return f'"6 {dimension.example}"' if dimension.si else dimension.example


def is_unit(label: str) -> bool:
    return bool(label) and (label == "%" or bool(_readings(_respelled(label, NUMBER), exact=False)))


@lru_cache(maxsize=512)
def parse_unit(label: str, dimension: Dimension) -> Unit:
    if not dimension.si:
        angles = dict.fromkeys(("", "°", "deg", "degree", "degrees"), 1.0)
        sizes = angles if dimension is ANGLE else {"": 1.0, "%": 0.01, "percent": 0.01, "με": 1e-6, "microstrain": 1e-6}
        if label not in sizes:
            raise InputError("", f"must be {dimension.name}, such as {dimension.example}; remove '{label}'")
        return Unit(label, sizes[label])
    if dimension is TWIST:
        if (size := _TURNS.get(label.lower().removesuffix("s"))) is None:
            raise InputError("", f'must be an angle, such as "2 deg" or "0.03 rad", but its unit is \'{label}\'')
        return Unit(label, size)
    plain = _respelled(label, dimension)
    # A radian counts as a plain number, but a cycle has 2π of them.
    cycle = 2 * math.pi if dimension is FREQUENCY and "rad" in plain.lower() else 1.0
    # The exact spelling first, so that mN and MN stay apart; then any case.
    readings = [_readings(plain, exact) for exact in (True, False)]
    for found in readings:
        fitting = {size for size, powers in found if powers == dimension.powers}
        if len(fitting) > 1:
            raise InputError("", f"the unit '{label}' is ambiguous (milli or mega?); mind its capitals")
        if fitting and dimension is TEMPERATURE:
            return Unit(label, fitting.pop(), _ZEROS.get(plain.lower().removeprefix("deg")[:1], 0.0))
        if fitting:
            return Unit(label.replace("mNm", "mN*m"), fitting.pop() / cycle)
    known = [other.name for other in _NAMED for found in readings for _, powers in found if powers == other.powers]
    problem = f"'{label}' is {known[0]}" if known else f"'{label}' is not a known unit for it"
    if dimension in (FORCE, LINE_LOAD, MOMENT) and re.match(r"(kg|t|tons?|tonnes?|tf)\b", label):
        problem += "; for a weight, give kgf or kN"
    raise InputError("", f"must be {dimension.name}, such as {sample(dimension)}, but {problem}")


def _respelled(label: str, dimension: Dimension) -> str:
    for spelling, meaning in _RESPELLINGS:
        label = re.sub(spelling, meaning, label)
    # US practice writes k for kip. Beside metres it would be a slip for kN.
    if dimension.powers[0] and re.fullmatch(r"(?i)(?:k|ft|foot|in|inch|rad|per|[^a-z])+", label):
        label = re.sub(r"(?i)\bk\b", "kip", label)
    return label


def _readings(label: str, exact: bool) -> list[tuple[float, Powers]]:
    """Every meaning that the unit may have. All that follows a slash divides."""
    found: list[tuple[float, Powers]] = [(1.0, (0, 0, 0, 0))]
    factors = [
        (factor, -1 if i else 1)
        for i, part in enumerate(re.split(r" ?/ ?| per ", label))
        for factor in re.findall(r"(?:[^ *·⋅×.-]|-(?=\d))+", part)
    ]
    for factor, sign in factors:
        match = re.fullmatch(r"(1|\D+?)\^?(-?\d)?", factor)
        if not match or len(factors) > _MOST_FACTORS:
            return []
        power = sign * int(match[2] or 1)
        found = [
            (size * own**power, (kg + a * power, m + b * power, s + c * power, kelvin + d * power))
            for size, (kg, m, s, kelvin) in found
            for own, (a, b, c, d) in (_UNITS.get(match[1], []) if exact else _in_any_case(match[1]))
        ]
    return found


def _in_any_case(name: str) -> list[tuple[float, Powers]]:
    spellings = {name.lower(), name.lower().removesuffix("s") if len(name) > 2 else ""}
    alike = [known for known in _UNITS if known.lower() in spellings]
    # Text in capitals throughout has long meant MN·m, and no one writes milli with one.
    if "MNm" in alike and name.startswith("M"):
        alike = ["MNm"]
    return [meaning for known in alike for meaning in _UNITS[known]]
