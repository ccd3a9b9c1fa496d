"""The studies that write_databases.py stores: one for each search method, and for each kind of member and result."""

from samples import changed, front, girder, lightest

SCREENED = {"theory": "plates", "search.solves": 2}
LEAST_MASS = {"goal": {"minimize": "mass"}}
PANEL = {
    "name": "panel",
    "member": {"section": "plate", "length": "600 mm", "width": "300 mm"},
    "walls": {"layup": "[?_3]s", "fiber": "t300-5208", "angles": [0, 45, -45], "ply_thickness": "0.25 mm"},
    "load": [{"type": "in-plane", "nx": "1 kN/m"}],
}
STRUT = LEAST_MASS | {
    "name": "strength",
    "member": {"section": "I", "length": "1 m", "depth": "60 mm", "width": {"min": "40 mm", "max": "70 mm"}},
    "walls": {"material": "al", "thickness": {"min": "2 mm", "max": "4 mm"}},
    "imperfections": {"bow": "L/750", "local": "0.2 mm"},
    "load": [{"type": "axial", "value": "20 kN"}],
    "limits": {"strength": {"min": "20 kN"}},
    "search": {"solves": 2},
}
PURLIN = LEAST_MASS | {
    "name": "cases",
    "theory": "beam",
    "materials": {"steel": {"yield_strength": "350 MPa", "cost": 1.5}},
    "member": {
        "section": "Z",
        "length": "8 m",
        "measured": "outside",
        "corner_radius": "3 mm",
        "depth": {"min": "140 mm", "max": "220 mm"},
        "width": {"choices": ["60 mm", "70 mm"]},
        "lip": "20 mm",
    },
    "walls": {"material": "steel", "thickness": {"min": "2 mm", "max": "4 mm", "step": "0.5 mm"}},
    "support": [{"at": "4 m", "bearing": "100 mm"}],
    "brace": [{"at": "continuous", "height": "top"}],
    "load": [
        {"case": "gravity", "type": "distributed", "height": "top", "value": "1.2 kN/m"},
        {"case": "uplift", "type": "distributed", "height": "top", "value": "-1 kN/m"},
        {"type": "self-weight"},
    ],
    "failure": {"safety_factor": 1.5},
    "limits": {"reserve_factor": {"min": 1}, "deflection": {"max": "20 mm"}},
}
RUNWAY = {
    "name": "moving",
    "theory": "beam",
    "materials": {"steel": {"yield_strength": "355 MPa", "cost": 1.2}},
    "member": {
        "length": "6 m",
        "depth": {"min": "300 mm", "max": "500 mm"},
        "top_width": "220 mm",
        "bottom_width": "150 mm",
    },
    "walls": {"material": "steel", "thickness": {"min": "8 mm", "max": "14 mm"}},
    "load": [{"type": "point", "at": "moving", "axles": ["0 m", "2.5 m"], "value": "50 kN", "height": "top"}],
    "goal": {"minimize": "cost"},
    "limits": {"capacity": {"min": "50 kN"}},
}
BAYS = LEAST_MASS | {
    "name": "bays",
    "member": {"section": "bays"},
    "bay": [
        {"name": "root", "length": "500 mm", "width": "300 mm", "nx": "150 kN/m", "ny": "30 kN/m", "touches": ["tip"]},
        {"name": "tip", "length": "500 mm", "width": "300 mm", "nx": "20 kN/m"},
    ],
    "theory": "published",
    "walls": {
        "layup": "[?_{6..24}]T",
        "fiber": "carbon",
        "ply_thickness": "0.2 mm",
        "rules": {"blended": True, "symmetric": True},
    },
    "limits": {"load_factor": {"min": 1}},
}
ZONES = LEAST_MASS | {
    "name": "zones",
    "theory": "beam",
    "member": {"section": "I", "supports": "cantilever", "length": "2 m", "depth": "160 mm", "width": "80 mm"},
    "walls": {"fiber": "carbon", "ply_thickness": "0.25 mm"},
    "flange": {"layup": "[?_{2..10}]s", "rules": {"blended": True}, "zones": [{"to": 0.5}, {}]},
    "web": {"layup": "[(±45)2]s"},
    "load": [{"type": "distributed", "height": "top", "value": "1 kN/m"}],
    "limits": {"load_factor": {"min": 1}},
}
STIFFENED = LEAST_MASS | {
    "name": "stiffened-panel",
    "temperature": "-55 degC",
    "member": {
        "section": "stiffened-panel",
        "length": "300 mm",
        "width": "240 mm",
        "radius": "2 m",
        "stringers": {"type": "blade", "count": 2, "depth": {"min": "14 mm", "max": "28 mm"}},
    },
    "walls": {
        "skin": {"layup": {"choices": ["GLARE 3-3/2-0.3", "GLARE 3-3/2-0.4"]}, "fiber": "s2-glass-fm94"},
        "web": {"material": "al", "thickness": {"min": "1.5 mm", "max": "3 mm"}},
    },
    "load": [{"type": "in-plane", "nx": "60 kN/m", "nxy": "10 kN/m"}],
    "limits": {"load_factor": {"min": 1}},
    "search": {"solves": 2},
}
# Each stops inside a generation, so that its checkpoint holds trials that wait.
STOPPED = [
    (lightest({"name": "evolving"}), 45),
    (front({"name": "evolving-front"}), 45),
    (lightest({"name": "screening", "search.tolerance": "0.1 %"} | SCREENED), 40),
    (front({"name": "screening-front"} | SCREENED), 40),
    (lightest({"name": "tpe", "search.sampler": "tpe"}), 13),
    (front({"name": "nsga2", "search.sampler": "nsga2"}), 55),
    (lightest({"name": "cmaes", "search.sampler": "cmaes"}), 20),
    (lightest({"name": "random", "search.sampler": "random"}), 10),
    (lightest({"name": "warm-start", "search.start": ["evolving"], "member.length": "3.2 m"}), 20),
    (PANEL, 100),
    (STRUT, 30),
    (PURLIN, 25),
    (RUNWAY, 15),
    (BAYS, 25),
    (ZONES, 45),
    (STIFFENED, 30),
]
INTERRUPTED = [
    girder({"name": "enumerating", "theory": "plates", "web.layup": "[al/?]s", "search.solves": 2}),
    lightest({"name": "interrupted"} | SCREENED),
]
QUEUED = lightest({"name": "queued", "search.trials": 40})

# Slips that a release may have accepted. A later one may refuse the file, but must still show what was stored.
_TAPE = {"E1": "140 GPa", "E2": "10 GPa", "G12": "5 GPa", "nu12": 0.3, "density": "1600 kg/m3"}
_EXPANSION = {"alpha1": "-0.3 ppm/K", "alpha2": "28 ppm/K"}
_PLATE = changed(PANEL, {"theory": "published", "materials.tape": _TAPE, "walls.fiber": "tape"})
_SIZED_PLATE = changed(_PLATE, {"walls": {"fiber": "tape", "ply_thickness": {"min": "0.1 mm", "max": "0.3 mm"}}})
_ON_THE_SUPPORTS = [{"type": "point", "value": "10 kN", "at": at} for at in (0, 1)]
SLIPS = [
    changed(PURLIN, {"name": "slip-bearing", "support": [{"at": "4 m", "bearing": "20 m"}]}),
    changed(RUNWAY, {"name": "slip-axles", "load": [RUNWAY["load"][0] | {"axles": ["2.5 m"]}]}),
    lightest({"name": "slip-load-on-support", "load": _ON_THE_SUPPORTS, "limits": {}}),
    lightest({"name": "slip-unused-material", "materials.tape": _TAPE}),
    changed(_PLATE, {"name": "slip-poisson", "materials.tape.nu12": 2.8}),
    changed(_PLATE, {"name": "slip-cure", "materials.tape": _TAPE | _EXPANSION, "walls.cure_temperature": "-160 degC"}),
    changed(_PLATE, {"name": "slip-sign", "load": [{"type": "in-plane", "Nxx": "-1 kN/m", "Nyy": "2 kN/m"}]}),
    changed(_SIZED_PLATE, {"name": "slip-half-ply", "walls.layup": "[45/-45/90_5/2]s"}),
]
