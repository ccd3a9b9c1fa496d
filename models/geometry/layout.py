"""From paths through named points to a checked section, the same however the paths were written."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from ..batch import Values, shared, side_by_side
from ..errors import UnbuildableError
from .facing import faced
from .section import COINCIDENT, Section, Strip, cross

MAX_POINTS = 100
MAX_STRIPS = 120
# A point this near a strip, as a share of the section's size, touches it.
_TOUCHING = 1e-6


@dataclass(frozen=True)
class Path:
    """Strips of one wall, from each named point to the next."""

    through: tuple[str, ...]
    wall: str


def laid_out(points: Mapping[str, tuple[Values, Values]], paths: Sequence[Path]) -> Section:
    names = _used_names(points, paths)
    coordinates = side_by_side(*(value for name in names for value in points[name])).reshape(-1, len(names), 2)
    strips = [Strip(names.index(a), names.index(b), path.wall) for path in paths for a, b in pairwise(path.through)]
    section = Section(coordinates, tuple(strips))
    _require_apart(section, names)
    _require_joined(section, names)
    return _numbered(faced(_straightened(section)))


def _used_names(points: Mapping[str, object], paths: Sequence[Path]) -> list[str]:
    if len(points) > MAX_POINTS or sum(len(path.through) - 1 for path in paths) > MAX_STRIPS:
        raise UnbuildableError("member.points", f"a section has at most {MAX_POINTS} points and {MAX_STRIPS} strips")
    for number, path in enumerate(paths, 1):
        key = f"member.strips[{number}].through"
        if len(path.through) < 2:
            raise UnbuildableError(key, "needs two points or more")
        for name in path.through:
            if name not in points:
                raise UnbuildableError(key, f"names the point '{name[:40]}'; add it to member.points")
    used = list(dict.fromkeys(name for path in paths for name in path.through))
    for name in points.keys() - set(used):
        raise UnbuildableError(f"member.points.{name[:40]}", "is on no strip; join it to the section, or remove it")
    return used


def _require_apart(section: Section, names: list[str]) -> None:
    labels = [f"'{names[strip.a]}' to '{names[strip.b]}'" for strip in section.strips]
    points, (a, b) = section.points, section.ends
    near = _TOUCHING * section.size[:, None, None]
    gaps = np.linalg.norm(points[:, :, None] - points[:, None], axis=3)
    for i, j in np.argwhere(np.triu((gaps <= near).any(axis=0), 1)):
        raise UnbuildableError("member.points", f"'{names[i]}' and '{names[j]}' are at one place; use one name for it")
    pairs = [frozenset((strip.a, strip.b)) for strip in section.strips]
    for index, pair in enumerate(pairs):
        if len(pair) == 1 or pair in pairs[:index]:
            problem = "has no width" if len(pair) == 1 else "is given twice"
            raise UnbuildableError("member.strips", f"the strip from {labels[index]} {problem}; remove it")
    # Each point in each strip's own axes: (n, strips, points).
    offsets, widths = points[:, None] - points[:, a, None], section.widths[:, :, None]
    along, aside = (offsets * section.spans[:, :, None]).sum(axis=3) / widths, cross(section.spans[:, :, None], offsets)
    for strip, point in np.argwhere(
        ((np.abs(aside) <= near * widths) & (near < along) & (along < widths - near)).any(0)
    ):
        raise UnbuildableError(
            "member.strips",
            f"'{names[point]}' lies on the strip from {labels[strip]}; list it in that strip's `through`, or move it",
        )
    side = np.sign(aside) * (np.abs(aside) > near * widths)
    straddles = side[:, :, a] * side[:, :, b] < 0
    for i, j in np.argwhere((straddles & straddles.swapaxes(1, 2)).any(axis=0)):
        raise UnbuildableError(
            "member.strips",
            f"the strips from {labels[i]} and from {labels[j]} cross; move a point, or join them at a new one",
        )


def _require_joined(section: Section, names: list[str]) -> None:
    reached = [0]
    for point in reached:
        ends = section.ends[:, section.meeting[point]].ravel().tolist()
        reached += [end for end in dict.fromkeys(ends) if end not in reached]
    for point in sorted(set(range(len(names))) - set(reached)):
        raise UnbuildableError(
            "member.strips", f"no strips lead from '{names[0]}' to '{names[point]}'; join the parts at a shared point"
        )


def _straightened(section: Section) -> Section:
    """Without the points at which one wall runs straight on."""
    directions = section.spans / section.widths[:, :, None]
    strips = dict(enumerate(section.strips))
    merged_into = list(range(len(strips)))
    kept = []
    for point, meeting in enumerate(section.meeting):
        one_wall = len(meeting) == 2 and section.strips[meeting[0]].wall == section.strips[meeting[1]].wall
        if not (one_wall and shared(np.abs(cross(*directions[:, meeting].swapaxes(0, 1))) < COINCIDENT)):
            kept.append(point)
            continue
        first, second = (merged_into[index] for index in meeting)
        a, b = (strips[i].a + strips[i].b - point for i in (first, second))
        strips[first] = Strip(a, b, strips.pop(second).wall)
        merged_into = [first if index == second else index for index in merged_into]
    renumbered = (Strip(kept.index(strip.a), kept.index(strip.b), strip.wall) for strip in strips.values())
    return Section(section.points[:, kept], tuple(renumbered))


def _numbered(section: Section) -> Section:
    """Points from the bottom up and then along y; but those of a tube counter-clockwise from the first of these."""
    order = np.lexsort(np.round(section.points[0] / section.size[0], 9).T).tolist()
    if section.is_tube:
        following = {strip.a: strip.b for strip in section.strips}
        for index in range(1, len(order)):
            order[index] = following[order[index - 1]]
    strips = (Strip(order.index(s.a), order.index(s.b), s.wall, s.flipped) for s in section.strips)
    return Section(section.points[:, order], tuple(sorted(strips, key=lambda strip: (strip.a, strip.b))))
