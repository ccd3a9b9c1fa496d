"""Members of any section, for tests of the mechanics."""

import numpy as np

from critload.models import Design, Responses, Solid, built_in
from critload.models.geometry.curves import RoundedSection
from critload.models.geometry.layout import Path, laid_out
from critload.models.geometry.shapes import named_section
from critload.models.member import StraightMember

STEEL = built_in("steel")
SIZES = {"depth": 0.16, "width": 0.07, "top_width": 0.07, "bottom_width": 0.055, "lip": 0.016}


def straight(section, length=1.5, wall=None, **more):
    """One wall all round."""
    return StraightMember(length, section, dict.fromkeys(section.wall_names, wall or Solid(STEEL, 0.003)), **more)


def shaped(name, length=1.5, wall=None, sizes=None, **more):
    section, taper = named_section(name, SIZES | (sizes or {}))
    return straight(section, length, wall, taper=taper, **more)


def rounded(section, radius, thickness=0.003):
    return RoundedSection(section, *(dict.fromkeys(section.wall_names, size) for size in (radius, thickness)))


def rewritten(section, random, mirror=1):
    """As a custom section: renamed, in another order and direction, and with some strips split."""
    names = [f"p{number}" for number in random.sample(range(100), section.points.shape[1])]
    points = dict(zip(names, map(tuple, section.points[0] * [mirror, 1]), strict=True))
    paths = []
    for strip in section.strips:
        through = [names[strip.a], names[strip.b]]
        if random.random() < 0.5:
            start, end = (np.array(points[name]) for name in through)
            through.insert(1, "+".join(through))
            points[through[1]] = tuple(start + random.uniform(0.2, 0.8) * (end - start))
        paths.append(Path(tuple(through[:: random.choice([1, -1])]), strip.wall))
    return laid_out(points, random.sample(paths, len(paths)))


def factor(member, *loads, theory="plates"):
    return float(Responses(Design(member, loads, theory)).load_factor[0])
