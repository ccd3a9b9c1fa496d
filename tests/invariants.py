"""Physical invariants of random members. None of them rests on a reference value or on critload's own deck.

Each takes a seeded `random.Random`, and returns ratios that are 1 where the invariant holds exactly.
"""

import copy
import random
from dataclasses import dataclass

import numpy as np
import random_members as members
from references import design_of
from scipy.optimize import brentq

from critload.models import Responses

THRUST = {"type": "axial", "value": 1.0}
METALS = {"mild": (210e9, 235e6), "alloy": (72e9, 345e6), "titanium-alloy": (114e9, 880e6)}
# The buckling length over the member's.
LENGTH_FACTORS = {"simply-supported": 1.0, "cantilever": 2.0, "fixed": 0.5}


def solved(study):
    return Responses(design_of(study))


def both_factors(study):
    found = solved(study)
    return np.array([found.load_factor[0], found.strength_factor[0]])


def _column(draw, sizes, slenderness):
    """A stocky metal column with no local imperfection, and its area, least inertia and distance to the far fiber."""
    name, thickness = draw.choice(list(METALS)), sizes["depth"] / draw.uniform(12, 20)
    modulus, strength = METALS[name]
    study = {
        "units": "SI",
        "materials": {name: {"E": modulus, "nu": 0.3, "density": 5000, "yield_strength": strength}},
        "member": sizes | {"length": 1.0},
        "walls": {"material": name, "thickness": thickness},
        "load": [THRUST],
        "imperfections": {"local": 0},
    }
    section = design_of(study).member.section
    start, end = section.points[0][section.ends]
    widths = np.linalg.norm(end - start, axis=1)
    area, middles, spans = widths.sum() * thickness, (start + end) / 2, end - start
    centroid = widths @ middles / widths.sum()
    normals = spans[:, ::-1] * [1, -1] / widths[:, None] * thickness
    tensor = sum(
        share * np.einsum("s,si,sj->ij", widths * thickness, part, part)
        for share, part in ((1, middles - centroid), (1 / 12, spans), (1 / 12, normals))
    )
    (inertia, _), ways = np.linalg.eigh(tensor)
    faces = np.concatenate([point + side * normals / 2 for point in (start, end) for side in (1, -1)])
    study["member"]["length"] = slenderness * np.sqrt(inertia / area)
    return study, (modulus, strength), area, inertia, np.abs((faces - centroid) @ ways[:, 0]).max()


def perry(draw):
    sizes = members.section(draw, draw.choice(("I", "box")))
    sizes["width"] = sizes["depth"] * draw.uniform(0.45, 0.8)
    study, (modulus, strength), area, inertia, fiber = _column(draw, sizes, draw.uniform(60, 350))
    length, supports = study["member"]["length"], draw.choice(list(LENGTH_FACTORS))
    bow, euler = length / draw.uniform(300, 1500), np.pi**2 * modulus * inertia / length**2
    study["member"] |= {"supports": supports, "length": length / LENGTH_FACTORS[supports]}
    # Between clamps, the bow is measured from the ends and not from the points of inflection.
    study["imperfections"]["bow"] = bow * (2 if supports == "fixed" else 1)
    expected = brentq(lambda p: p / area + p * bow * fiber / inertia / (1 - p / euler) - strength, 1e-9, euler - 1e-9)
    return solved(study).strength_factor / expected


def below_euler(draw):
    """Any section, on two forks or over two equal spans."""
    study, (modulus, _), _, inertia, _ = _column(draw, members.section(draw), draw.uniform(100, 350))
    length = study["member"]["length"]
    if draw.random() < 0.3:
        study |= {"support": [{"at": 0.5}], "imperfections": {"local": 0, "bow": length / 1000}}
        study["member"]["length"] *= 2
    return solved(study).strength_factor / (np.pi**2 * modulus * inertia / length**2)


def cantilever_twin(draw):
    sizes = members.section(draw, draw.choice(("I", "box", "C")))
    sizes["width"] = sizes["depth"] * draw.uniform(0.35, 0.6)
    pinned = _column(draw, sizes, draw.uniform(120, 350))[0]
    pinned["walls"] = members.walls(draw, pinned["walls"]["thickness"])
    pinned["materials"], length = members.MATERIALS, pinned["member"]["length"]
    pinned["imperfections"]["bow"] = length / 1000
    half = pinned | {"member": pinned["member"] | {"length": length / 2, "supports": "cantilever"}}
    return both_factors(pinned) / both_factors(half)


def _by_points(study, mirror=1):
    section = design_of(study).member.section
    custom = {
        "section": "custom",
        "points": {f"p{index}": [mirror * y, z] for index, (y, z) in enumerate(section.points[0].tolist())},
        "strips": [{"through": [f"p{strip.a}", f"p{strip.b}"], "wall": "sheet"} for strip in section.strips],
    }
    kept = {key: value for key, value in study["member"].items() if key in ("length", "supports", "depth_ratio")}
    return study | {"member": kept | custom}


def _without_handedness(draw):
    """Plies at ±45° would have to be mirrored and turned with each strip."""
    study = members.beam_or_column(draw)
    if "45" in study["walls"].get("layup", ""):
        study["walls"]["layup"] = "[0/90]2s"
    return study


def mirror_image(draw):
    study = _without_handedness(draw)
    return both_factors(_by_points(study, -1)) / both_factors(study)


def named_or_by_points(draw):
    study = _without_handedness(draw)
    return both_factors(_by_points(study)) / both_factors(study)


def two_halves(draw):
    study = members.beam_or_column(draw)
    halves = [load | {"value": load["value"] / 2} for load in study["load"] for _ in range(2)]
    return both_factors(study | {"load": halves}) / both_factors(study)


def other_units(draw):
    study = members.beam_or_column(draw)
    inch, pound, other = 0.0254, 4.4482216152605, copy.deepcopy(study)
    forces = {"distributed": (pound / inch, "lbf/in"), "moment": (pound * inch, "lbf*in")}
    for table in (other["member"], other["walls"], *other["load"]):
        for key in {"length", "depth", "width", "lip", "thickness", "bearing"} & {*table}:
            table[key] = f"{table[key] / inch!r} in"
    for load in other["load"]:
        size, unit = forces.get(load["type"], (pound, "lbf"))
        load["value"] = f"{load['value'] / size!r} {unit}"
    return both_factors(other) / both_factors(study)


def larger_bow(draw):
    """A path that leaves the model's range gives only a lower bound, so such a member is drawn again."""
    study = members.beam_or_column(draw)
    small, large = (solved(study | {"imperfections": {"bow": bow}}) for bow in ("L/1000", "L/300"))
    if small.strengths[0][1].detail.startswith("a safe figure"):
        return larger_bow(draw)
    return large.strength_factor / small.strength_factor


def lower_yield_strength(draw):
    study = members.beam_or_column(draw)
    study["walls"] = {"material": "s355", "thickness": study["walls"]["thickness"]}
    weaker = {"s355": members.MATERIALS["s355"] | {"yield_strength": draw.uniform(200e6, 330e6)}}
    return solved(study | {"materials": weaker}).strength_factor / solved(study).strength_factor


def higher_safety_factor(draw):
    """With a held load that adds to the others, or relieves them."""
    study = members.beam_or_column(draw) | {"theory": draw.choice(("beam", "plates"))}
    first, share = study["load"][0], draw.uniform(-0.3, 0.3) * float(solved(study).strength_factor[0])
    study["load"] = [*study["load"], first | {"value": share * first["value"], "held": True}]
    low, high = (solved(study | {"failure": {"safety_factor": factor}}) for factor in (1.1, 1.5))
    return np.array([high.reserve_factor[0] / low.reserve_factor[0], high.failure_factor[0] / low.failure_factor[0]])


def one_more_brace(draw):
    """A column, or a doubly symmetric beam loaded in its plane: a brace that took load would change the stresses."""
    study = members.beam_or_column(draw) | {"theory": draw.choice(("beam", "plates"))}
    if study["member"]["section"] not in ("I", "box", "T"):
        study["load"] = [THRUST]
    brace = {"at": draw.uniform(0.1, 0.9), "type": draw.choice(("lateral", "torsional"))}
    brace |= {"height": draw.choice(("top", "bottom"))} | draw.choice(({}, {"stiffness": 10 ** draw.uniform(3, 6)}))
    return solved(study).load_factor / solved(study | {"brace": [*study.get("brace", []), brace]}).load_factor


def beam_against_plates(draw):
    sizes = members.section(draw, draw.choice(("I", "T", "C", "Z")))
    sizes |= {"length": sizes["depth"] * draw.uniform(30, 60), "supports": draw.choice(members.SUPPORTS)}
    loads = members.loads(draw, sizes["length"])
    if loads[0]["type"] == "moment":
        sizes["supports"] = "simply-supported"
    walls = {"material": draw.choice(members.METALS), "thickness": sizes["depth"] / draw.uniform(12, 18)}
    study = {"units": "SI", "materials": members.MATERIALS, "member": sizes, "walls": walls, "load": loads}
    return solved(study | {"theory": "beam"}).load_factor / solved(study | {"theory": "plates"}).load_factor


def moving_load(draw):
    study = members.beam_or_column(draw) | {"theory": draw.choice(("beam", "beam", "plates"))}
    length, wheel = study["member"]["length"], {"type": "point", "value": 1e3, "height": "top"}
    shares = [0.0, *sorted(draw.uniform(0.1, 0.9) for _ in range(draw.choice((1, 2))))]
    moving = solved(study | {"load": [wheel | {"at": "moving", "axles": [f"{s * length} m" for s in shares]}]})
    ratios = []
    for leading in shares:
        start = draw.uniform(0.3, 0.7) - leading
        fixed = solved(study | {"load": [wheel | {"at": start + s} for s in shares if 0 <= start + s <= 1]})
        ratios.append(moving.failure_factor[0] / fixed.failure_factor[0])
        if np.isfinite(fixed.load_factor[0]):
            ratios.append(moving.load_factor[0] / fixed.load_factor[0])
    return np.array(ratios)


@dataclass(frozen=True)
class Invariant:
    """Every ratio must lie between `low` and `high`."""

    check: object
    words: str
    low: float
    high: float

    @property
    def name(self):
        return self.check.__name__

    def ratios(self, seed):
        return np.ravel(self.check(random.Random(f"{self.name} {seed}")))


# A twin's mesh may differ, which may move its strength by the solver's tolerance. Perry's formula lacks the distortion
# of a box's open end, which can yield first.
INVARIANTS = (
    Invariant(perry, "A bowed column's strength over Perry's formula, L/r from 60 to 350", 0.9, 1.02),
    Invariant(below_euler, "A column's strength over its Euler load, any section, L/r to 350", 0, 1),
    Invariant(cantilever_twin, "A pinned column over the cantilever of half its length", 0.975, 1.025),
    Invariant(mirror_image, "A member's mirror image over the member", 0.975, 1.025),
    Invariant(named_or_by_points, "A section by points over the named one", 0.975, 1.025),
    Invariant(two_halves, "Each load as two halves over the whole load", 0.999, 1.001),
    Invariant(other_units, "Inches and pounds over SI", 0.999, 1.001),
    Invariant(larger_bow, "Strength with a bow of L/300 over that with L/1000", 0, 1.025),
    Invariant(lower_yield_strength, "Strength with a lower yield strength over that with a higher", 0, 1),
    Invariant(higher_safety_factor, "Reserve with a safety factor of 1.5 over that with 1.1, with a held load", 0, 1),
    Invariant(one_more_brace, "The buckling load over that with one more brace", 0, 1.005),
    Invariant(beam_against_plates, "`beam` over `plates` for stocky walls, in buckling", 0.95, 1.05),
    Invariant(moving_load, "A moving load's factors over those of its axles fixed at a place", 0, 1.01),
)
