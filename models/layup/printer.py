"""Writes a stack of plies in the shortest common notation."""

import re
from collections.abc import Sequence

from .template import Ply


def format_layup(plies: Sequence[Ply], fiber: str | None = None, total: bool = False) -> str:
    """Plies of the material `fiber` are given by their angle alone. With `total`, symmetry is not used."""
    # After an odd count, a ply at 2° would look like a count of halves.
    return re.sub(r"([_)]\d*[13579]/2)(?=[/\])])", r"\1.0", _shortest(list(plies), fiber, total))


def _shortest(stack: list[Ply], fiber: str | None, total: bool) -> str:
    if total or len(stack) < 2 or stack != stack[::-1]:
        return f"[{_compact(stack, fiber)}]T"
    half = stack[: len(stack) // 2]
    if len(stack) % 2:
        return f"[{_compact(half, fiber)}/{_ply(stack[len(half)], fiber)}]os"
    return f"[{_compact(half, fiber)}]s"


def _compact(stack: list[Ply], fiber: str | None) -> str:
    words = []
    start = 0
    while start < len(stack):
        size, times = _longest_repeat(stack, start)
        if times > 1:
            unit = _compact(stack[start : start + size], fiber)
            words.append(f"{unit}_{times}" if size == 1 else f"({unit}){times}")
        elif _is_pair(stack[start : start + 2]):
            size = 2
            words.append(("±" if stack[start].angle > 0 else "∓") + _ply(stack[start], fiber).lstrip("-"))
        else:
            words.append(_ply(stack[start], fiber))
        start += size * times
    return "/".join(words)


def _longest_repeat(stack: list[Ply], start: int) -> tuple[int, int]:
    best = (1, 1)
    for size in range(1, min(8, (len(stack) - start) // 2) + 1):
        unit, times = stack[start : start + size], 1
        while stack[start + times * size : start + (times + 1) * size] == unit:
            times += 1
        if times > 1 and size * times > best[0] * best[1]:
            best = (size, times)
    return best


def _is_pair(two: list[Ply]) -> bool:
    return len(two) == 2 and two[0].material == two[1].material and two[0].angle == -two[1].angle != 0


def _ply(ply: Ply, fiber: str | None) -> str:
    if ply.bare:
        return str(ply.material)
    angle = f"{ply.angle:.9f}".rstrip("0").rstrip(".")
    return angle if ply.material is None or ply.material.lower() == (fiber or "").lower() else f"{angle}:{ply.material}"
