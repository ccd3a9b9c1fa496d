"""Numbers with units, metric or US, to SI and back."""

import math
import re
import unicodedata
from dataclasses import dataclass
from typing import Any, Self

from ..models.errors import InputError

_INCH, _POUND, _POUND_FORCE = 0.0254, 0.45359237, 4.4482216152605
Powers = tuple[int, int, int]


@dataclass(frozen=True)
class Dimension:
    """`powers` are of kg, m and s."""

    name: str
    powers: Powers
    si: str
    example: str


NUMBER = Dimension("a plain number", (0, 0, 0), "", "0.4")
ANGLE = Dimension("an angle", (0, 0, 0), "", "45")
LENGTH = Dimension("a length", (0, 1, 0), "m", "mm")
AREA = Dimension("a length squared", (0, 2, 0), "m^2", "nm^2")
MASS = Dimension("a mass", (1, 0, 0), "kg", "kg")
TIME = Dimension("a time", (0, 0, 1), "s", "s")
FORCE = Dimension("a force", (1, 1, -2), "N", "kN")
LINE_LOAD = Dimension("a force per length", (1, 0, -2), "N/m", "kN/m")
MOMENT = Dimension("a moment", (1, 2, -2), "N*m", "kN*m")
STRESS = Dimension("a stress or modulus", (1, -1, -2), "Pa", "GPa")
DENSITY = Dimension("a density", (1, -3, 0), "kg/m^3", "kg/m^3")
_NAMED = (LENGTH, AREA, MASS, TIME, FORCE, LINE_LOAD, MOMENT, STRESS, DENSITY)


def per_mass(dimension: Dimension) -> Dimension:
    kg, m, s = dimension.powers
    si, example = (f"{unit or 1}/kg" for unit in (dimension.si, dimension.si and dimension.example))
    return Dimension(f"{dimension.name} per mass", (kg - 1, m, s), si, example)


def _table() -> dict[str, list[tuple[float, Powers]]]:
    sizes: dict[Dimension, dict[str, float]] = {
        LENGTH: {
            "m meter metre": 1, "km": 1e3, "dm": 0.1, "cm": 1e-2, "mm millimeter millimetre": 1e-3,
            "um μm micron": 1e-6, "nm": 1e-9, "pm": 1e-12, "Å angstrom": 1e-10, 'in inch inches "': _INCH,
            "ft foot feet '": 12 * _INCH, "yd": 36 * _INCH, "mil thou": _INCH / 1000,
        },
        MASS: {
            "kg": 1, "g": 1e-3, "mg": 1e-6, "Mg t tonne": 1e3, "lb lbm pound": _POUND, "oz": _POUND / 16,
            "slug": _POUND_FORCE / 0.3048,
        },
        FORCE: {
            "N newton": 1, "kN": 1e3, "MN": 1e6, "daN": 10, "mN": 1e-3, "uN μN": 1e-6, "nN": 1e-9, "pN": 1e-12,
            "kgf": 9.80665, "lbf lb pound": _POUND_FORCE, "kip": 1e3 * _POUND_FORCE,
        },
        STRESS: {
            "Pa": 1, "kPa": 1e3, "MPa": 1e6, "GPa": 1e9, "TPa": 1e12, "psi": _POUND_FORCE / _INCH**2,
            "ksi": 1e3 * _POUND_FORCE / _INCH**2, "Msi Mpsi": 1e6 * _POUND_FORCE / _INCH**2,
        },
        MOMENT: {"Nm": 1, "kNm": 1e3, "MNm": 1e6, "Nmm": 1e-3},
        LINE_LOAD: {"plf": _POUND_FORCE / 0.3048, "klf": 1e3 * _POUND_FORCE / 0.3048},
        DENSITY: {"pcf": _POUND / 0.3048**3, "pci": _POUND / _INCH**3},
        TIME: {"s sec second": 1, "min minute": 60, "h hr hour": 3600, "d day": 86400},
        NUMBER: {"1 rad USD EUR GBP $ € £": 1},
    }  # fmt: skip
    table: dict[str, list[tuple[float, Powers]]] = {"cc": [(1e-6, (0, 3, 0))]}
    for dimension, units in sizes.items():
        for names, size in units.items():
            for name in names.split():
                table.setdefault(name, []).append((size, dimension.powers))
    return table


_UNITS = _table()
_QUANTITY = re.compile(
    r"([+-]?) ?([\d.,][\d.,]*(?:[ '’]\d{3}(?!\d|/)[\d.,]*)*)(?:(?:[eE]|\s?[x×*·] ?10\^)([+-]?\d{1,3}))? ?(.*)"
)
_FRACTION = re.compile(r"(?:(\d{1,6}) )?(\d{1,6})[/⁄]([1-9]\d{0,5})(?![\d.,])")
_SUPERSCRIPTS = str.maketrans("⁰¹²³⁴⁵⁶⁷⁸⁹⁻", "0123456789-")


@dataclass(frozen=True)
class Unit:
    """A unit as the user wrote it, and its size in SI."""

    label: str = ""
    size: float = 1.0

    def show(self, value: float, digits: int = 4) -> str:
        return f"{significant(value / self.size, digits)} {self.label}".strip()


class Quantity(float):
    """A value in SI that remembers the unit it was given in."""

    unit: Unit

    def __new__(cls, value: float, unit: Unit = Unit()) -> Self:
        # Rounded, so that "180 mm" and "0.18 m" are the same number.
        quantity = super().__new__(cls, f"{value:.14g}")
        quantity.unit = unit
        return quantity


def significant(value: float, digits: int = 4) -> str:
    if math.isfinite(value) and 10**digits <= abs(value) < 1e9:
        return f"{value:.0f}"
    return f"{value:.{digits}g}"


def parse_quantity(given: Any, dimension: Dimension, bare_is_si: bool = False) -> Quantity:
    if isinstance(given, bool) or not isinstance(given, str | int | float):
        raise InputError("", f"must be {dimension.name}, such as {_sample(dimension)}")
    number, label = _split(given) if isinstance(given, str) else (float(max(min(given, 1e300), -1e300)), "")
    if not label and dimension.si and not bare_is_si and number != 0:
        raise InputError(
            "",
            f'{number:g} has no unit; write it like "{number:g} {dimension.example}", or set units = "SI" at the top',
        )
    unit = parse_unit(label or dimension.si, dimension)
    value = number * unit.size
    if not (value == 0 or 1e-40 < abs(value) < 1e40):
        raise InputError("", f"'{str(given)[:40]}' is not a usable number; check its exponent")
    return Quantity(value, unit)


def parse_unit(label: str, dimension: Dimension) -> Unit:
    if not dimension.si:
        sizes = {"": 1.0, "°": 1.0, "deg": 1.0} if dimension is ANGLE else {"": 1.0, "%": 0.01}
        if label not in sizes:
            raise InputError("", f"must be {dimension.name}, such as {dimension.example}; remove '{label}'")
        return Unit(label, sizes[label])
    # The exact spelling first, so that mN and MN stay apart; then any case.
    readings = [_readings(label, exact) for exact in (True, False)]
    for found in readings:
        fitting = {size for size, powers in found if powers == dimension.powers}
        if len(fitting) > 1:
            raise InputError("", f"the unit '{label}' is ambiguous (milli or mega?); mind its capitals")
        if fitting:
            return Unit(label, fitting.pop())
    known = [other.name for other in _NAMED for found in readings for _, powers in found if powers == other.powers]
    problem = f"'{label}' is {known[0]}" if known else f"'{label}' is not a known unit for it"
    raise InputError("", f"must be {dimension.name}, such as {_sample(dimension)}, but {problem}")


def parse_number(digits: str, decimal: str | None = None) -> float:
    """`decimal` is the decimal mark, where something other than the number itself tells it."""
    digits = re.sub("[ '’]", "", digits)
    if decimal is None:
        if re.fullmatch(r"[1-9]\d{0,2},\d{3}", digits):
            whole, part = digits.split(",")
            raise InputError(
                "",
                f"'{digits}' is ambiguous: its comma may mark thousands or decimals; "
                f"write {whole}{part} or {whole}.{part}",
            )
        marks = re.sub(r"\d", "", digits)
        decimal = "." if not marks else marks[-1] if marks.count(marks[-1]) == 1 else ",."[marks[-1] == ","]
    group = "," if decimal == "." else "."
    if not re.fullmatch(rf"(\d*|[1-9]\d{{0,2}}([{group}]\d{{3}})+)([{decimal}]\d*)?", digits) or not digits.strip(",."):
        raise InputError("", f"'{digits}' cannot be read as a number; write it like 1200.5")
    return float(digits.replace(group, "").replace(decimal, "."))


def _split(given: str) -> tuple[float, str]:
    text = re.sub("[⁰¹²³⁴⁵⁶⁷⁸⁹⁻]+", lambda power: "^" + power[0].translate(_SUPERSCRIPTS), given[:200])
    text = re.sub("(?<=\\d)(?=[¼½¾⅛⅜⅝⅞])", " ", re.sub("[−–‐‑]", "-", text.replace("º", "°").replace("″", '"')))
    text = " ".join(unicodedata.normalize("NFKC", text).split())
    if fraction := _FRACTION.match(text):
        return int(fraction[1] or 0) + int(fraction[2]) / int(fraction[3]), text[fraction.end() :].strip()
    match = _QUANTITY.fullmatch(text)
    if not match or len(given) > 200:
        raise InputError("", f"'{given[:40]}' does not start with a number")
    return float(f"{match[1]}1e{match[3] or 0}") * parse_number(match[2]), match[4]


def _readings(label: str, exact: bool) -> list[tuple[float, Powers]]:
    """Every meaning that the unit may have. All that follows a slash divides."""
    found: list[tuple[float, Powers]] = [(1.0, (0, 0, 0))]
    parts = re.split(r" ?/ ?| per ", re.sub(r"[()]", "", label.replace("**", "^")))
    factors = [
        (factor, -1 if i else 1)
        for i, part in enumerate(parts)
        for factor in re.findall(r"(?:[^ *·⋅×.-]|-(?=\d))+", part)
    ]
    for factor, sign in factors[:6]:
        match = re.fullmatch(r"(1|\D+?)\^?(-?\d)?", factor)
        if not match or len(factors) > 5:
            return []
        name, power = match[1], sign * int(match[2] or 1)
        spellings = {name.lower(), name.lower().removesuffix("s") if len(name) > 2 else ""}
        meanings = (
            _UNITS.get(name, [])
            if exact
            else [m for known in _UNITS if known.lower() in spellings for m in _UNITS[known]]
        )
        found = [
            (size * own**power, (kg + a * power, m + b * power, s + c * power))
            for size, (kg, m, s) in found
            for own, (a, b, c) in meanings
        ]
    return found


def _sample(dimension: Dimension) -> str:
    return f'"6 {dimension.example}"' if dimension.si else dimension.example
