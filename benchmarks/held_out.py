"""Search problems that no constant of the search was tuned on. Keep it so: tune on problems.py, and report on these.

`SHELL` get the multi-fidelity search, `BATCHED` the genetic algorithm, and `BAYS` simulated annealing.
"""

from problems import between

ANGLES = [0, 45, -45, 90]
LIGHTEST = {"goal": {"minimize": "mass"}, "limits": {"load_factor": {"min": 1}}}
STRONGEST = {"goal": {"maximize": "load_factor"}, "limits": {}}
FRONT = {"goal": {"minimize": "mass", "maximize": "load_factor"}, "limits": {}}


def metal(material, thinnest, thickest):
    return {"material": material, "thickness": between(thinnest, thickest)}


def plies(fiber, layup, angles=ANGLES, **rules):
    return {"layup": layup, "fiber": fiber, "angles": angles, "ply_thickness": "0.25 mm", "rules": rules}


def scaled(fiber, layup, thinnest, thickest):
    return {"layup": layup, "fiber": fiber, "angles": ANGLES, "thickness": between(thinnest, thickest)}


def stepped(low, high, step):
    return between(low, high) | {"step": f"{step} mm"}


def study(section, length, sizes, load, **tables):
    return {"member": {"section": section, "length": length} | sizes, "load": [load]} | LIGHTEST | tables


def axial(value):
    return {"type": "axial", "value": value}


def moment(value):
    return {"type": "moment", "value": value}


def on_top(value):
    return {"type": "distributed", "height": "top", "value": value}


def in_plane(nx, ny, nxy):
    return {"type": "in-plane", "nx": f"{nx} kN/m", "ny": f"{ny} kN/m", "nxy": f"{nxy} kN/m"}


SHELL = {
    "channel stud": study(
        "C", "1.5 m", {"depth": between(50, 150), "width": between(30, 90), "lip": between(8, 24)}, axial("70 kN"),
        walls=metal("steel", 0.8, 4),
    ),
    "Z rail": study(
        "Z", "2 m", {"depth": between(100, 240), "width": between(40, 100), "lip": between(10, 30)}, moment("9 kN*m"),
        walls={"material": "steel", "thickness": stepped(1, 3, 0.25)},
    ),
    "hat beam": study(
        "hat", "1.2 m", {"depth": between(40, 120), "width": between(30, 100), "lip": between(10, 40)},
        moment("1.5 kN*m"), walls=metal("aluminium", 1, 4), limits=LIGHTEST["limits"] | {"deflection": {"max": "8 mm"}},
    ),
    "tee strut": study(
        "T", "1.4 m", {"depth": between(30, 110), "width": between(40, 130)}, axial("35 kN"),
        flange=metal("aluminium", 1.5, 8), web=metal("aluminium", 1.5, 8),
    ),
    "carbon angle": study(
        "L", "0.9 m", {"depth": between(25, 90), "width": between(25, 90)}, axial("15 kN"),
        walls=scaled("carbon", "[?_5]s", 1, 6),
    ),
    "kevlar box post": study(
        "box", "1.2 m", {"depth": between(30, 100), "width": between(30, 100)}, axial("40 kN"),
        walls=scaled("kevlar", "[?_4]s", 1, 5),
    ),
    "unequal I": study(
        "I", "3 m", {"depth": between(120, 320), "top_width": between(50, 160), "bottom_width": between(30, 120)},
        on_top("25 kN/m"), flange=metal("steel", 2, 10), web=metal("steel", 1.5, 6),
    ),
    "blade panel": study(
        "stiffened-panel", "0.5 m",
        {"width": "0.4 m", "stringers": {"type": "blade", "count": {"min": 2, "max": 5}, "depth": between(12, 50)}},
        in_plane(150, 0, 0), walls={"skin": metal("aluminium", 1, 4), "web": metal("aluminium", 1, 5)},
    ),
    "carbon spar in whole plies": study(
        "C", "1.2 m", {"depth": stepped(60, 140, 10), "width": stepped(25, 70, 5)}, moment("1.2 kN*m"),
        flange=plies("carbon", "[?_{3..8}]s", balanced=True), web=plies("carbon", "[?_{2..6}]s", balanced=True),
    ),
    "glass joist of given mass": study(
        "I", "2 m", {"depth": between(80, 220), "width": between(40, 140)}, on_top("1 kN/m"),
        flange=scaled("s-glass", "[?_3]s", 1.5, 7), web=scaled("s-glass", "[?_3]s", 1.5, 6),
        goal=STRONGEST["goal"], limits={"mass": {"max": "4 kg"}},
    ),
}  # fmt: skip

_FINE = list(range(-75, 91, 15))
_WIDE = {"width": "0.4 m"}
_ZONES = {"zones": [{"to": 0.25}, {"to": 0.5}, {"to": 0.75}, {}]}
_BY_BEAM = {"theory": "beam"}
BATCHED = {
    "plate at 15° steps": study(
        "plate", "0.7 m", _WIDE, in_plane(20, 8, 0), walls=plies("carbon", "[?_10]s", _FINE, balanced=True),
        theory="published", **STRONGEST,
    ),
    "thick plate with rules": study(
        "plate", "1.1 m", _WIDE, in_plane(100, 60, 0), theory="published", **STRONGEST,
        walls=plies("kevlar", "[?_20]s", balanced=True, max_contiguous=3, min_share="10 %"),
    ),
    "plate in shear": study(
        "plate", "0.5 m", _WIDE, in_plane(10, 0, 25), walls=plies("carbon", "[?_9]s", [0, 30, -30, 60, -60, 90]),
        **STRONGEST,
    ),
    "plate front": study(
        "plate", "0.6 m", _WIDE, in_plane(30, 15, 0), walls=plies("s-glass", "[?_{4..14}]s", _FINE),
        theory="published", **FRONT,
    ),
    "haunched girder": study(
        "I", "7 m", {"depth": [between(100, 500)] * 4, "width": [between(60, 220)] * 3}, on_top("12 kN/m"),
        flange=metal("steel", 5, 16), web=metal("steel", 4, 10), **_BY_BEAM,
        limits=LIGHTEST["limits"] | {"deflection": {"max": "25 mm"}},
    ),
    "zoned glass joist": study(
        "I", "3 m", {"depth": "180 mm", "width": "90 mm"}, on_top("2.5 kN/m"), **_BY_BEAM,
        flange=plies("s-glass", "[?_{3..12}]s", blended=True) | _ZONES, web=plies("s-glass", "[?_{3..8}]s"),
    ),
    **{f"{name} by beam": SHELL[name] | _BY_BEAM for name in ("carbon angle", "carbon spar in whole plies")},
    "glass joist by beam": SHELL["glass joist of given mass"] | _BY_BEAM,
    "glass joist front": SHELL["glass joist of given mass"] | _BY_BEAM | FRONT,
    "unequal I front": SHELL["unequal I"] | _BY_BEAM | FRONT,
    "unequal I front, limited": SHELL["unequal I"] | _BY_BEAM
    | {"goal": {"minimize": ["mass", "deflection"]}, "limits": {"load_factor": {"min": 3}}},
}  # fmt: skip


def skin(rows, columns, nx, ny, walls):
    """A grid of bays, whose loads in kN/m fall away from one corner."""
    bays = [
        {"name": f"{i}-{j}", "length": "0.5 m", "width": f"{0.3 + 0.05 * j} m"}
        | {"nx": f"{nx * 0.6**i} kN/m", "ny": f"{ny * 0.5**j} kN/m"}
        | {"touches": [f"{i - 1}-{j}"][:i] + [f"{i}-{j - 1}"][:j]}
        for i in range(rows)
        for j in range(columns)
    ]
    return {"member": {"section": "bays"}, "theory": "published", "bay": bays, "walls": walls} | LIGHTEST


_BLENDED = {"blended": True, "symmetric": True}
BAYS = {
    "wing skin": skin(5, 2, 500, 120, plies("carbon", "[?_{8..36}]T", **_BLENDED, balanced=True, max_contiguous=3)),
    "bulkhead": skin(3, 4, 90, 150, plies("s-glass", "[?_{8..40}]T", _FINE, **_BLENDED)),
}
