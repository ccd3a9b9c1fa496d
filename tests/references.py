"""The reference cases as designs, for the validation tests and the benchmarks."""

import csv
import json
from pathlib import Path

import numpy as np

import critload
from critload.models import (
    SUPPORTS,
    Axial,
    Box,
    Design,
    Distributed,
    EndMoments,
    Graded,
    IBeam,
    Isotropic,
    Laminate,
    Point,
    Profile,
    Responses,
    Sandwich,
    Settings,
    Solid,
    Tip,
    Tube,
    built_in,
)
from critload.models.response_table import RESPONSES
from critload.models.solution import SHEAR_MATTERS
from critload.studyfile.study import read_document

DATA = Path(__file__).parent / "validation" / "data"
STEEL = built_in("steel")


def table(name):
    with open(DATA / name, encoding="utf-8") as file:
        return json.load(file) if name.endswith(".json") else list(csv.DictReader(file))


def critical_load(design):
    return float(Responses(design).critical_load[0])


def fml_wall(angles, fraction, thickness, fiber="glass"):
    layup = f"[al/{'/'.join(map(str, angles))}]s"
    return Laminate.from_layup(layup, fiber=built_in(fiber), thickness=thickness, metal_fraction=fraction)


def fml_girder(row, theory, refinement=1.0):
    flange, web = (
        fml_wall(row[key].split("/"), float(row["metal_fraction"]), 0.003) for key in ("flange_angles", "web_angles")
    )
    member = IBeam(10.0, Profile((0.6, 0.6 * float(row["depth_ratio"]))), 0.18, flange, web)
    return Design(member, (Distributed(1.0, row["height"]),), theory, settings=Settings(refinement=refinement))


def graded_column_load(row, theory):
    """P L² / (E0 Iz0) on the recovered geometry."""
    length, width, depth, flange, web = 9e-9, 0.1875e-9, 0.3781e-9, 0.01557e-9, 0.01105e-9
    start, end = built_in("alumina"), built_in("aluminium")
    index = row["grading_index"]
    walls = [Graded(start, end, float(index), t) if index else Solid(start, t) for t in (flange, web)]
    depths, widths = (Profile((size, size * (1 + float(row[k])))) for size, k in ((depth, "alpha"), (width, "beta")))
    member = IBeam(length, depths, widths, *walls, nonlocal_mu=float(row["mu_nm2"]) * 1e-18)
    heights = tuple("top" if row["load_position"] == f"top-at-{side}" else "centroid" for side in ("start", "end"))
    found = Responses(Design(member, (Axial(1.0, heights),), theory))
    load = found.factors["torsional"] if row["mode"] == "torsional" else found.load_factor
    return float(load[0]) * length**2 / (start.E * (flange * width**3 / 6 + depth * web**3 / 12))


def shell_i_beam(case, refinement=1.0, theory="plates"):
    flange, web = (
        fml_wall(case[f"{w}_angles"], case[f"{w}_metal_fraction"], case[f"{w}_thickness"], case["fibre"])
        for w in ("flange", "web")
    )
    depth, width = (Profile((case[key], case[key] * case[f"{key}_ratio"])) for key in ("depth", "width"))
    load = {"distributed": Distributed(1.0, case["height"]), "moment": EndMoments(), "axial": Axial()}[case["load"]]
    member = IBeam(case["length"], depth, width, flange, web, supports=SUPPORTS[case["supports"]])
    return Design(member, (load,), theory, settings=Settings(refinement=refinement))


def stocky_members():
    """Short laminated boxes and I-beams, 20 to 45 times as deep as their webs are thick, drawn at random."""
    random = np.random.default_rng(5)
    stacks = [[0, 0, 0], [45, -45, 0], [0, 90, 0], [45, -45, 45, -45], [90, 0, 0]]
    loads = [Axial(), EndMoments(), Point(1.0, 0.4, "top"), Distributed(1.0, "top")]
    for kind, load in [(kind, load) for load in (3 * loads)[:10] for kind in (Box, IBeam)]:
        fiber, angles = random.choice(["carbon", "glass"]), stacks[random.integers(5)]
        width, thickness, metal = random.uniform(0.06, 0.1), 0.1 / random.uniform(20, 45), random.choice([0, 0.3, 0.6])
        sizes = (thickness * (1 if kind is Box else random.uniform(0.8, 1.6)), thickness)
        length = random.uniform(0.3, 0.45) if load in loads[:2] else random.uniform(0.5, 0.9)
        yield Design(kind(length, 0.1, width, *(fml_wall(angles, metal, t, fiber) for t in sizes)), (load,), "plates")


def hard_beams():
    """By their names in calculix.json: the random I-beams that are local or unsettled, and the stocky members."""
    drawn = [case for case in table("i-beam-random.json") if case["mode"] == "local" or not has_settled(case)]
    stocky = {f"stocky-{index}": design for index, design in enumerate(stocky_members())}
    return {case["id"]: shell_i_beam(case) for case in drawn} | stocky


def shear_is_flagged(design):
    return bool(Responses(design).solutions[""].warnings[SHEAR_MATTERS][0])


def shell_box(case, refinement=1.0, theory="plates"):
    given = case["wall"]
    core, skin = (Isotropic(key, given[key], given["nu"], 3000.0) for key in ("Ec", "Em"))
    wall = Sandwich(core, skin, given["beta"], given["k"], given["h"])
    at = tuple(station["xi"] for station in case["stations"])
    corners = tuple(tuple(map(tuple, station["corners"])) for station in case["stations"])
    loads = tuple(Tip(tuple(load.get("force") or load["total_force"]), load.get("corner")) for load in case["loads"])
    return Design(Tube(at, corners, wall, wall), loads, theory, settings=Settings(refinement=refinement))


def box_displacement_error(case, theory):
    """Away from the loaded tip, over the largest displacement there."""
    found = np.array(Responses(shell_box(case, theory=theory)).solutions[""].details[0]["displacements"])[:-1]
    expected = np.array(case["displacements"])[:-1]
    return float(np.abs(found - expected).max() / np.abs(expected).max())


# Anderson and Trahair (1972): P L² / √(EIz GJ) by supports and K, for these values of ε.
LOAD_HEIGHTS = (0.6, 0.3, 0.0, -0.3, -0.6)
ANDERSON_TRAHAIR = {
    ("simply-supported", 0.3): (7.00, 10.67, 17.78, 28.62, 39.67),
    ("simply-supported", 1.0): (12.07, 16.76, 24.22, 34.80, 47.57),
    ("simply-supported", 3.0): (39.05, 45.91, 54.20, 63.95, 75.05),
    ("cantilever", 0.3): (1.71, 2.88, 4.96, 6.04, 6.42),
    ("cantilever", 1.0): (2.29, 3.93, 7.64, 10.17, 11.05),
    ("cantilever", 3.0): (5.76, 9.04, 15.17, 21.40, 24.94),
}


def steel_rigidities(depth, width, flange, web):
    """EA, EIy, EIz, GJ and EIω of a steel I-section, from the textbook formulas."""
    area = 2 * width * flange + depth * web
    major = web * depth**3 / 12 + width * flange * depth**2 / 2 + width * flange**3 / 6
    minor = flange * width**3 / 6 + depth * web**3 / 12
    torsion = (2 * width * flange**3 + depth * web**3) / 3
    warping = flange * width**3 * depth**2 / 24 + (width * flange) ** 3 / 72 + (depth * web) ** 3 / 144
    return STEEL.E * area, STEEL.E * major, STEEL.E * minor, STEEL.E / 2.6 * torsion, STEEL.E * warping


def steel_beam(length, depth=0.3, width=0.15, flange=0.01, web=0.006, supports="simply-supported", **more):
    held = SUPPORTS[supports] if isinstance(supports, str) else supports
    return IBeam(length, depth, width, Solid(STEEL, flange), Solid(STEEL, web), supports=held, **more)


def anderson_trahair_errors():
    _, _, minor, torsion, warping = steel_rigidities(0.3, 0.15, 0.01, 0.006)
    errors = []
    for (supports, k), values in ANDERSON_TRAHAIR.items():
        length = np.pi * np.sqrt(warping / torsion) / k
        heights = np.array(LOAD_HEIGHTS) * length * np.sqrt(torsion / minor)
        load = Point(1.0, 1.0 if supports == "cantilever" else 0.5, heights)
        found = Responses(Design(steel_beam(length, supports=supports), (load,), "beam")).critical_load
        errors += list(found * length**2 / np.sqrt(minor * torsion) / values - 1)
    return errors


def beyer_errors():
    """Beyer et al. (2015), in kN. Depths are overall, and the load is on the top face."""
    errors = []
    for length, expected in {2: 173.30, 4: 44.55, 6: 22.69, 8: 13.95, 10: 9.31}.items():
        member = steel_beam(length, Profile((0.600, 0.295)), 0.18, 0.010, 0.008, "cantilever")
        errors.append(critical_load(Design(member, (Point(1e3, 1.0, 0.1525),), "beam")) / 1e3 / expected - 1)
    for length, expected in {6: 63.58, 9: 30.55, 12: 18.05}.items():
        member = steel_beam(length, Profile((0.2273, 0.5873, 0.2273)), 0.15, 0.0127, 0.0095)
        errors.append(critical_load(Design(member, (Point(1e3, 0.5, 0.3),), "beam")) / 1e3 / expected - 1)
    return errors


def akgoz_civalek_errors():
    """Akgöz and Civalek (2022): P L² / EI0 for EI = EI0 (1 - a x/L), clamped at x = 0."""
    published = {"cantilever": (2.4674, 2.2351, 2.0621, 1.6211), "fixed-pinned": (20.1907, 17.0353, 14.7394, 9.0294)}
    softer = Isotropic("softer", STEEL.E * (1 - np.array([0, 0.3, 0.5, 0.9])), 0.3, 7850.0)
    minor, errors = steel_rigidities(0.3, 0.15, 0.01, 0.006)[2], []
    for supports, values in published.items():
        walls = [Graded(STEEL, softer, 1.0, t) for t in (0.01, 0.006)]
        member = IBeam(8.0, 0.3, 0.15, *walls, supports=SUPPORTS[supports])
        errors += list(Responses(Design(member, (Axial(),), "beam")).factors["flexural"] * 64 / minor / values - 1)
    return errors


# Le Riche and Haftka (1993): plies, width in inches, Ny/Nx, and the best load factor.
LE_RICHE_HAFTKA = [(64, 10, 1.0, 3973.01), (48, 5, 0.125, 13518.66), (48, 5, 0.25, 12678.78), (48, 5, 0.5, 9998.20)]


def le_riche_haftka(plies, width, ratio, seed=0):
    """The 64-ply panel has buckling alone; the others have strain limits and at most four like plies in a row."""
    graphite = {"E1": "18.5e6 psi", "E2": "1.89e6 psi", "G12": "0.93e6 psi", "nu12": 0.3, "density": "0.057 lb/in^3"}
    walls = {"layup": f"[?_{plies // 4}]s", "angles": ["0_2", "±45", "90_2"], "ply_thickness": "0.005 in"}
    return {
        "theory": "published",
        "materials": {"graphite": graphite | {"strain_limits": [0.008, 0.029, 0.015]}},
        "member": {"section": "plate", "length": "20 in", "width": f"{width} in"},
        "walls": walls | ({"rules": {"max_contiguous": 4}} if plies == 48 else {}),
        "load": [{"type": "in-plane", "nx": "1 lb/in", "ny": f"{ratio} lb/in"}],
        "failure": {"safety_factor": 1.5},
        "goal": {"maximize": "capacity" if plies == 48 else "critical_load"},
        "search": {"seed": seed, "trials": 5000},
    }


def ready(study, **changes):
    """A ready study as a dict, with some top-level keys replaced."""
    return read_document(study) | changes


def twelve_parameter_study(trials, sampler="auto"):
    """Eight plies and four sizes of the FML girder, by `beam`, for weight against stability."""
    study = ready("fml-weight-vs-stability", name=f"twelve-{sampler}", theory="beam")
    study["member"]["depth_ratio"] = 0.6
    return study | {"search": {"trials": trials, "seed": 1, "sampler": sampler}}


def has_settled(case):
    return abs(case["mesh_change"]) <= 0.05


def shell_ratio(design, *across):
    """CalculiX's load over critload's."""
    # Imported here, so that the benchmarks can give the other cases to an earlier release.
    from critload.exporting.decks.buckling import shell_load_factor

    factor = float(Responses(design).load_factor[0])
    return shell_load_factor(design, factor, *across) / factor


def stored_shell_ratio(name, design):
    """The same, from calculix.json."""
    return table("calculix.json")[name] / critical_load(design)


def design_of(document):
    """The one design of a study."""
    study = critload.load(document)
    return study.design(study.one(study.space.samples()[0]))


def member_ratio(case):
    """critload's load factor over that of a case of members.json or members-random.json."""
    return float(Responses(design_of(case["study"])).load_factor[0]) / case["load_factor"]


def deformation_ratio(case):
    """critload's twist or deflection over that of a case of torques-pressures.json."""
    name = "twist" if "twist" in case else "deflection"
    return float(RESPONSES[name].of(Responses(design_of(case["study"])))[0]) / case[name]


def frequency_ratio(case):
    """critload's lowest natural frequency over that of a case of frequencies.json."""
    return float(RESPONSES["frequency"].of(Responses(design_of(case["study"])))[0]) / case["frequency"]


HELD_TO_A_SHELL = ("light-girder", "glare-girder", "sandwich-box", "panel-layup", "fml-weight-vs-stability")
JOBS = ("wing-spar", "fuselage-panel", "purlin", "runway-girder", "crooked-column")


def optima_of(name, db="sqlite://"):
    """A ready study's best design, or both ends and the middle of its front."""
    found = critload.run(name, db)
    return [found.best] if found.best else [found.front[i] for i in (0, len(found.front) // 2, -1)]
