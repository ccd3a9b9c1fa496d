"""Parses numbers with their units, as people type them."""

import re
import unicodedata
from typing import Any

from ...models.errors import InputError
from .units import FOOT, INCH, LENGTH, TEMPERATURE, Dimension, Quantity, parse_unit, sample

_LONGEST = 200
_QUANTITY = re.compile(
    r"([+-]?) ?([\d.,][\d.,]*(?:[ '’]\d{3}(?!\d|/)[\d.,]*)*)(?:(?:[eE]|\s?[x×*·] ?10\^)([+-]?\d{1,3}))? ?(.*)"
)
_FRACTION = re.compile(r"(-?)(?:(\d{1,6})[ -])?(\d{1,6})[/⁄]([1-9]\d{0,5})(?![\d.,])")
_FEET_AND_INCHES = re.compile(
    r"""(-?)(\d{1,4}) ?(?:'|ft\.?|feet|foot) ?-? ?((?:\d|1[01])(?:[ ./⁄-][\d/⁄]+)?) ?(?:"|in\.?|inch|inches)?""", re.I
)
_THOUSANDS_OR_DECIMALS = re.compile(r"[+\-−]?\s*([1-9]\d{0,2})\.(\d{3})(?![\d.,]|[eE][+-]?\d)\s*([^\d\sx×*·].*)")
_SUPERSCRIPTS = str.maketrans("⁰¹²³⁴⁵⁶⁷⁸⁹⁻", "0123456789-")
_MARKS = str.maketrans({"º": "°", "˚": "°", "″": '"', "”": '"', "′": "'", "’": "'"} | dict.fromkeys("−–‐‑", "-"))
# Those who use these units never group thousands with a point.
_US_UNITS = re.compile(r"""(?i)in|ft|f[eo]{2}t|yd|mil|lb|pound|oz|kip|si\b|[pk][lcs][fi]|^k\b|["']""")


def parse_quantity(given: Any, dimension: Dimension, bare_is_si: bool = False) -> Quantity:
    if isinstance(given, bool) or not isinstance(given, str | int | float):
        raise InputError("", f"must be {dimension.name}, such as {sample(dimension)}")
    number, label = _split(given, dimension) if isinstance(given, str) else (float(max(min(given, 1e300), -1e300)), "")
    if not label and dimension is TEMPERATURE:
        raise InputError("", f'{number:g} has no scale; write "{number:g} degC", "{number:g} degF" or "{number:g} K"')
    if not label and dimension.si and not bare_is_si and number != 0:
        raise InputError(
            "",
            f'{number:g} has no unit; write it like "{number:g} {dimension.example}", or set units = "SI" at the top',
        )
    unit = parse_unit(label or dimension.si, dimension)
    value = number * unit.size + unit.zero
    if not (value == 0 or 1e-40 < abs(value) < 1e40):
        raise InputError("", f"'{str(given)[:40]}' is not a usable number; check its exponent")
    quantity = Quantity(value, unit)
    if isinstance(given, str) and _may_group_thousands(given.strip(), abs(value), dimension):
        quantity.typed = given.strip()
    return quantity


def thousands_warning(typed: str) -> str:
    """Both readings of the text that a Quantity kept, and the way to write each."""
    match = _THOUSANDS_OR_DECIMALS.fullmatch(typed)
    assert match
    whole, part, unit = match.groups()
    short = f"{whole}.{part}".rstrip("0").rstrip(".")
    plain = short + "0" if len(short.partition(".")[2]) == len(part) else short
    return (
        f"'{typed}' is read as {short} {unit}, but its point may mark thousands; "
        f'write "{whole}{part} {unit}" or "{plain} {unit}"'
    )


def _may_group_thousands(text: str, value: float, dimension: Dimension) -> bool:
    """Where a thousand times the value is usual, and either the value is not or its last digit is an idle zero."""
    match = _THOUSANDS_OR_DECIMALS.fullmatch(text)
    low, high = dimension.usual
    if not match or _US_UNITS.search(match[3]) or not low <= 1000 * value <= high:
        return False
    return value < low or match[2].endswith("0")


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


def _split(given: str, dimension: Dimension) -> tuple[float, str]:
    """The number, and the unit's label."""
    text = re.sub("[⁰¹²³⁴⁵⁶⁷⁸⁹⁻]+", lambda power: "^" + power[0].translate(_SUPERSCRIPTS), given[:_LONGEST])
    text = re.sub("(?<=\\d)(?=[¼½¾⅛⅜⅝⅞])", " ", text.translate(_MARKS).replace("''", '"'))
    text = " ".join(unicodedata.normalize("NFKC", text).split())
    if dimension.powers == LENGTH.powers and (mixed := _FEET_AND_INCHES.fullmatch(text)):
        inches, rest = _split(mixed[3], dimension)
        if not rest:
            return (-1 if mixed[1] else 1) * (int(mixed[2]) + inches * INCH / FOOT), "ft"
    if fraction := _FRACTION.match(text):
        size = int(fraction[2] or 0) + int(fraction[3]) / int(fraction[4])
        return -size if fraction[1] else size, text[fraction.end() :].strip()
    match = _QUANTITY.fullmatch(text)
    if not match or len(given) > _LONGEST:
        raise InputError("", f"'{given[:40]}' does not start with a number")
    if match[4] in ("k", "K") and text[-2] != " " and dimension is not TEMPERATURE:
        raise InputError("", f"'{text}' may mean kips or thousands; write {text[:-1]} kip, or give the unit in full")
    return float(f"{match[1]}1e{match[3] or 0}") * parse_number(match[2]), match[4]
