"""Lay-ups that the notation reads one way, and that their writer may have meant another."""

import re
from collections.abc import Callable, Iterator

from ..errors import InputWarning
from .spelling import tidy

# Plies are laid at multiples of this many degrees, unless an optimizer chose the angle.
_USUAL_STEP = 5
# Few laminates have as many plies in one direction, and few have no angle as large.
_MOST_PLIES_A_DIRECTION = 45
# No shop lays a stack whose angles are all this small.
_NEGLIGIBLE_ANGLE = 12
_ANGLE_START = r"(?<![\w.{)\]-])-?"
_CROSSED = r"±[\d.]+|\+?45 ?[,/] ?-45|-45 ?[,/] ?\+?45|0 ?[,/] ?90|90 ?[,/] ?0"


def layup_warnings(text: str, is_fabric: Callable[[str | None], bool]) -> list[InputWarning]:
    """`is_fabric` tells of a material whether it is woven; None stands for the wall's fiber."""
    plain = tidy(text)
    found = [
        *_superscripts(text),
        *_half_ply(text),
        *_decimal_commas(plain),
        *_lost_subscripts(plain),
    ]
    found += [*_shares(plain if "°" not in text else ""), *_fabric_plies(plain, is_fabric)]
    return [InputWarning("layup", f"'{text[:80]}' {problem}", grave) for problem, grave in found[:1]]


_Found = Iterator[tuple[str, bool]]


def _superscripts(text: str) -> _Found:
    if match := re.search(r"(?<![\d_])(\d+)[⁰¹²³⁴⁵⁶⁷⁸⁹]+", text):
        angle = match[1]
        yield f"has {match[0]}, which reads as one number; write {angle} for degrees, or {angle}_2 for a repeat", True


def _half_ply(text: str) -> _Found:
    """Papers write an odd number of plies across the middle as a count of halves, such as 90_5/2."""
    text = tidy(re.sub(r"/ ?2 ?°", "/2.0", text))
    for match in re.finditer(r"(?:(\([^()]*\))_?|([\w.:-]+)_)(\d*[13579]) ?/ ?2(?![\d._:])( ?\])?", text):
        ply, halves, is_last = match[1] or match[2], int(match[3]), bool(match[4])
        middle = f"{ply}_{halves // 2}/{ply}" if halves > 1 else ply
        readings = (
            f"for {halves} across the middle of the stack, write {middle} and end with ]os; "
            f"for one more ply at 2°, write {ply}_{halves}/2.0"
        )
        yield f"has {ply}_{halves}/2: {readings}", is_last or halves == 1


def _decimal_commas(text: str) -> _Found:
    has_other_separators = bool(re.search(r"[/;]|, ", text))
    for match in re.finditer(rf"{_ANGLE_START}(\d+),(?=(\d+)(?![\d.]))", text):
        whole, part = match[1], match[2]
        is_odd = bool(int(whole) % _USUAL_STEP)
        if has_other_separators:
            suspect = is_odd or len(part) == 1 or bool(int(part) % _USUAL_STEP)
        else:
            suspect = is_odd and part in ("5", "25", "50", "75")
        if suspect:
            readings = f"write {whole}.{part} for one ply, or {whole}/{part} for two"
            grave = is_odd and part in ("5", "25", "75") and (has_other_separators or text.count(",") == 1)
            yield f"has {whole},{part}, whose comma may mark decimals or part two plies; {readings}", grave


def _lost_subscripts(text: str) -> _Found:
    """Copied out of a PDF, 30₂ becomes 302."""
    for match in re.finditer(rf"{_ANGLE_START}([1-3][05])([2-9])(?![\d.])", text):
        angle, times = match[1], match[2]
        if (whole := int(angle + times)) % 15:
            readings = f"write {angle}_{times} for a repeat, or {(whole + 90) % 180 - 90} for that direction"
            yield f"has the angle {whole}, which may be {angle} with a subscript; {readings}", whole > 180


def _shares(text: str) -> _Found:
    """A laminate family: the percentages or counts of the plies at 0, ±45 and 90."""
    match = re.fullmatch(r"[\[(]? ?(\d{1,3}(?: ?[/,] ?\d{1,3}){2,3}) ?[\])]? ?(_?s)?", text)
    numbers = [int(number) for number in re.split("[/,]", match[1])] if match else []
    is_odd = any(number % _USUAL_STEP for number in numbers)
    # Rounded percentages may add up to 99 or 101.
    are_counts = abs(sum(numbers) - 100) > 1
    if match and (not are_counts or (is_odd and max(numbers) < _MOST_PLIES_A_DIRECTION)):
        grave = max(numbers) <= _NEGLIGIBLE_ANGLE and not match[2]
        yield (
            f"looks like {'ply counts' if are_counts else 'percentages'} by direction, but stands for plies at these "
            "angles. Counts and shares do not tell the order: write the plies, as in [0_2/±45/90]s. If angles are "
            "meant, write each with °",
            grave,
        )


def _fabric_plies(text: str, is_fabric: Callable[[str | None], bool]) -> _Found:
    """One woven ply is often written by both of its directions, in brackets that repeat nothing."""
    bracketed = re.search(rf"\( ?({_CROSSED}) ?\)(?! ?[\d_{{])", text)
    advice = "write one fabric ply by its warp alone, as in [0/45]s, or two plies with no brackets, as in 45/-45"
    if bracketed and (is_fabric(None) or "," in bracketed[0]):
        yield f"has {bracketed[0]}, which may be one fabric ply or two plies; {advice}", is_fabric(None)
    for pair in re.finditer(r"[±∓] ?[\d.]+(?: ?[:@^(] ?([^\W\d_][\w.-]*))?", text):
        if is_fabric(pair[1]):
            yield (
                f"has {pair[0]}, which stands for two plies, though one fabric ply has both directions; {advice}",
                False,
            )
