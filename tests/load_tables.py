"""Random load tables, and members to size for them."""

import numpy as np


def panel_rows(count, seed=0):
    """Compression, shear of either sign, and hoop loads of either sign; a third each hot and cold."""
    loads = np.random.default_rng(seed).normal([60, 0, 0], [30, 4, 20], (count, 3))
    return [
        {"case": f"LC{number}", "temperature": f"{(20, 70, -55)[number % 3]} degC"}
        | {key: f"{value:.1f} N/mm" for key, value in zip(("nx", "ny", "nxy"), row, strict=True)}
        for number, row in enumerate(loads, 1)
    ]


def stiffened_panel(rows):
    return {
        "name": "panel",
        "case_table": rows,
        "member": {
            "section": "stiffened-panel",
            "length": "500 mm",
            "width": "480 mm",
            "stringers": {"type": "blade", "count": 4, "depth": {"min": "15 mm", "max": "45 mm"}},
        },
        "walls": {
            "material": "al",
            "skin": {"thickness": {"min": "1 mm", "max": "4 mm"}},
            "web": {"thickness": {"min": "1 mm", "max": "5 mm"}},
        },
        "goal": {"minimize": "mass"},
        "limits": {"load_factor": {"min": 1.2}},
        "search": {"tolerance": "0.5 %"},
    }


def beam_column(count, seed=0):
    """A row has a thrust and a load across, of either sign."""
    loads = np.random.default_rng(seed).normal([40, 1], [25, 3], (count, 2))
    return {
        "name": "column",
        "theory": "beam",
        "case_table": [
            {"case": f"LC{number}", "load[1].value": f"{thrust:.1f} kN", "load[2].value": f"{across:.2f} kN/m"}
            for number, (thrust, across) in enumerate(loads, 1)
        ],
        "member": {
            "length": "4 m",
            "depth": {"min": "80 mm", "max": "240 mm", "step": "20 mm"},
            "width": {"min": "60 mm", "max": "160 mm", "step": "10 mm"},
        },
        "walls": {"material": "steel", "thickness": "5 mm"},
        "load": [{"type": "axial"}, {"type": "distributed", "height": "top"}],
        "goal": {"minimize": "mass"},
        "limits": {"load_factor": {"min": 1.5}, "deflection": {"max": "12 mm"}},
    }


def typed_by_hand(study):
    """The same cases as loads of their own, with no table."""
    loads = [
        load | {"case": row["case"], "value": row[f"load[{number}].value"]}
        for row in study["case_table"]
        for number, load in enumerate(study["load"], 1)
    ]
    return {key: value for key, value in study.items() if key != "case_table"} | {"load": loads}
