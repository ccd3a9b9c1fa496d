"""Seeded, ordinary members as studies: every named section, kind of wall, load and support."""

import random

SECTIONS = ("I", "T", "C", "Z", "L", "hat", "box")
MATERIALS = {"s355": {"E": 210e9, "nu": 0.3, "density": 7850, "yield_strength": 355e6}}
_COMMON = {"units": "SI", "materials": MATERIALS}
METALS = ("al-2024-t3", "s355", "ti-6al-4v")
LAYUPS = ("[45/-45/0/90]s", "[±45/0_2]s", "[0/90]2s", "[0/±45/0]s")
SUPPORTS = ("simply-supported",) * 3 + ("cantilever", "fixed", "fixed-pinned")


def ordinary(seed):
    """One in five is a panel. Walls are 15 to 90 times as wide as they are thick."""
    draw = random.Random(seed)
    return _panel(draw) if seed % 5 == 4 else beam_or_column(draw)


def section(draw, name=None):
    name, depth = name or draw.choice(SECTIONS), draw.uniform(0.06, 0.25)
    sizes = {"section": name, "depth": depth, "width": depth * draw.uniform(0.35, 1.0)}
    if name == "hat" or (name in "CZ" and draw.random() < 0.6):
        sizes["lip"] = sizes["width"] * draw.uniform(0.15, 0.3)
    return sizes


def walls(draw, thickness):
    kind = draw.choice(("metal", "metal", "composite", "fml"))
    if kind == "metal":
        return {"material": draw.choice(METALS), "thickness": thickness}
    if kind == "composite":
        return {"layup": draw.choice(LAYUPS), "fiber": draw.choice(("carbon", "glass")), "thickness": thickness}
    fraction = draw.uniform(0.4, 0.7)
    return {"layup": "[al/0/90]s", "fiber": "glass", "thickness": thickness, "metal_fraction": fraction}


def loads(draw, length):
    height, thrust = draw.choice(("top", "top", "centroid", "bottom")), {"type": "axial", "value": 1e4}
    line = {"type": "distributed", "value": 1e3 / length, "height": height}
    point = {"type": "point", "value": 1e3, "height": height, "at": draw.choice((0.5, 0.5, 0.3))}
    moment = {"type": "moment", "value": 1e3, "ratio": draw.choice((1, 1, 0, -0.5))}
    bearing = {"bearing": draw.uniform(0.04, 0.12), "height": "top"}
    return draw.choice(([thrust], [thrust], [line], [line], [point], [point | bearing], [moment], [thrust, line]))


def beam_or_column(draw):
    member = section(draw)
    member |= {"length": member["depth"] * draw.uniform(6, 25), "supports": draw.choice(SUPPORTS)}
    study = _COMMON | {
        "member": member,
        "walls": walls(draw, member["depth"] / draw.uniform(15, 90)),
        "load": loads(draw, member["length"]),
    }
    if study["load"][0]["type"] == "moment":
        member["supports"] = "simply-supported"
    if draw.random() < 0.15:
        member["depth_ratio"] = draw.uniform(0.6, 0.9)
    if draw.random() < 0.15:
        study["walls"]["zones"] = [{"to": draw.uniform(0.2, 0.5), "thickness": 1.3 * study["walls"]["thickness"]}, {}]
    if draw.random() < 0.3:
        study["brace"] = [{"at": draw.choice(("continuous", 0.5)), "height": "top"}]
    if draw.random() < 0.1 and member["section"] in ("I", "C", "box"):
        study["stiffener"] = [{"at": 0.5, "material": "al-2024-t3", "thickness": study["walls"]["thickness"]}]
    return study


def _panel(draw):
    width, count = draw.uniform(0.3, 0.7), draw.choice((0, 2, 3, 3, 4))
    member = {"section": "stiffened-panel" if count else "plate", "width": width, "length": width * draw.uniform(1, 2)}
    sides = [draw.choice(("simply-supported", "simply-supported", "clamped", "free")) for _ in range(2)]
    member["edges"] = {"x0": "simply-supported", "x1": "simply-supported", "y0": sides[0], "y1": sides[1]}
    if count:
        kind, depth = draw.choice(("blade", "blade", "Z", "T", "hat")), draw.uniform(0.02, 0.04)
        flange = {} if kind == "blade" else {"width": depth * draw.uniform(0.5, 0.9)}
        member["stringers"] = {"type": kind, "count": count, "depth": depth} | flange
    forces = draw.choice(({"nx": 2e4}, {"nx": 2e4}, {"nx": 2e4, "nxy": 6e3}, {"nxy": 1e4}, {"nx": 2e4, "ny": 3e3}))
    thickness = width / max(count, 1) / draw.uniform(60, 170)
    return _COMMON | {"member": member, "walls": walls(draw, thickness), "load": [{"type": "in-plane"} | forces]}
