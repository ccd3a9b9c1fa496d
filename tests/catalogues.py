"""Random catalogues of steel sections, and members to pick from them."""

import numpy as np


def section_rows(count, rng):
    """Their proportions scatter, so that a heavier row is often a weaker one."""
    depths = rng.uniform(100, 600, count)
    return [
        {
            "name": f"S{number}",
            "member.depth": f"{depth:.0f} mm",
            "member.width": f"{depth * rng.uniform(0.3, 0.8):.0f} mm",
            "web.thickness": f"{(2 + depth / 60) * rng.uniform(0.6, 1.2):.1f} mm",
            "flange.thickness": f"{(3 + depth / 35) * rng.uniform(0.6, 1.3):.1f} mm",
        }
        for number, depth in enumerate(depths, 1)
    ]


def floor_beam(rows, theory="beam"):
    return {
        "name": "floor",
        "theory": theory,
        "catalogue": rows,
        "member": {"length": "6 m", "measured": "outside"},
        "materials": {"steel": {"yield_strength": "355 MPa", "cost": 2}},
        "walls": {"material": "steel"},
        "load": [{"type": "distributed", "value": "15 kN/m", "height": "top"}],
        "goal": {"minimize": "mass"},
        "limits": {"load_factor": {"min": 1.5}, "deflection": {"max": "20 mm"}},
    }


def random_problem(seed, count, theory):
    rng = np.random.default_rng(seed)
    study = floor_beam(section_rows(count, rng), theory)
    study["member"] |= {"length": f"{rng.uniform(3, 8):.2f} m", "section": str(rng.choice(["I", "C", "box"]))}
    kind, value = [("distributed", "{} kN/m"), ("point", "{}0 kN"), ("axial", "{}00 kN")][seed % 3]
    study["load"] = [{"type": kind, "value": value.format(rng.integers(2, 12))}]
    return study | {"limits": [study["limits"], {"reserve_factor": {"min": 1}}][seed % 4 == 3]}
