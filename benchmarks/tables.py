"""Load tables, schedules and tables of designs: python benchmarks/tables.py cases|schedule|designs [PYTHON]

Times are CPU seconds of whole commands, with their worker processes. PYTHON has another critload to compare with.
"""

import json
import os
import subprocess
import sys
import tempfile
from pathlib import Path

from common import print_rows  # isort: skip

import numpy as np
from catalogues import floor_beam, section_rows
from load_tables import panel_rows, stiffened_panel

import critload
from critload.analysis import describe


def command(folder, *arguments, python=sys.executable):
    """Its CPU seconds, its seconds by the clock, and what it prints."""
    before = os.times()
    done = subprocess.run([python, "-m", "critload", *arguments], cwd=folder, capture_output=True, text=True)
    if done.returncode:
        sys.exit(done.stderr)
    spent = np.subtract(os.times(), before)
    return round(spent[2] + spent[3], 1), round(spent[4], 1), done.stdout


def cases(folder):
    """The single case is the one that governs the table's answer. It is checked again with no table."""

    def search(name, study):
        (folder / f"{name}.json").write_text(json.dumps(study | {"name": name}))
        *times, text = command(folder, "run", f"{name}.json", "--json")
        outcome = json.loads(text)
        return [name, *times, outcome["solves"], f"{outcome['best']['mass']:.4f}"], outcome["best"]

    rows = {row["case"]: row for row in panel_rows(400)}
    study = stiffened_panel(list(rows.values()))
    line, best = search("400 cases", study)
    del study["case_table"]
    loads = {name: {"type": "in-plane"} | {key: row[key] for key in ("nx", "ny", "nxy")} for name, row in rows.items()}
    single, _ = search("1 case", study | {"load": loads[best["case"]]})
    print_rows(["Search", "CPU s", "Clock s", "Designs solved", "Mass, kg"], [single, line])
    fixed = critload.load(study | {"load": loads[best["case"]]}).with_params(best["values"])
    each = (describe(fixed.replace({"load": load}), np.zeros((1, 0)), brief=True)[0] for load in loads.values())
    print(f"Least load factor of the 400, each solved alone: {min(one.load_factor or np.inf for one in each):.4f}")


def schedule(folder):
    rng = np.random.default_rng(0)
    (folder / "base.json").write_text(json.dumps(floor_beam(section_rows(100, rng), "plates")))
    members = [f"B{number},{rng.uniform(3, 8):.1f},{rng.uniform(5, 30):.0f}" for number in range(30)]
    (folder / "members.csv").write_text("\n".join(["Mark,Span (m),load.value (kN/m)", *members]))
    *times, text = command(folder, "run", "base.json", "members.csv")
    print_rows(["CPU s", "Clock s", "Proven"], [[*times, text.count(",proven,")]])


def designs(folder, *others):
    member, walls = {"length": "6 m", "depth": "300 mm", "width": "150 mm"}, {"material": "al", "thickness": "5 mm"}
    load = [{"type": "distributed", "value": "5 kN/m", "height": "top"}]
    (folder / "base.json").write_text(json.dumps({"theory": "beam", "member": member, "walls": walls, "load": load}))
    sizes = np.random.default_rng(0).uniform([3, 150, 80, 3, 1], [8, 400, 200, 9, 9], (1000, 5))
    header = "length (m),depth (mm),width (mm),thickness (mm),value (kN/m)"
    np.savetxt(folder / "designs.csv", sizes, "%.2f", ",", header=header, comments="")
    times = [
        [python, *command(folder, "analyze", "base.json", "designs.csv", python=python)[:2]]
        for python in (sys.executable, *others)
    ]
    print_rows(["Python", "CPU s", "Clock s"], times)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        {"cases": cases, "schedule": schedule, "designs": designs}[sys.argv[1]](Path(scratch), *sys.argv[2:])
