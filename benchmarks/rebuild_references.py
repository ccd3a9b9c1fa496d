"""Rebuilds stored CalculiX loads on critload's own decks.

beams              rewrites calculix.json (20 minutes)
members [ID]       prints those of members.json and members-random.json beside the stored ones, which came from a
                   shell model written apart from critload, and so checks the decks too (over an hour for all)
frequencies [ID]   likewise, those of frequencies.json (a few minutes)
"""

import json
import sys

import common
import references as ref

from critload.exporting.decks.buckling import shell_load_factor
from critload.exporting.decks.frequency import shell_frequency
from critload.exporting.decks.model import ShellModel

# Elements across. With fewer, a thin web's local load comes out up to 12 % high.
THIN_MESH, STOCKY_MESH = 12, 8


def beams():
    found = {}
    for name, design in ref.hard_beams().items():
        mesh = STOCKY_MESH if name.startswith("stocky") else THIN_MESH
        found[name] = float(f"{ref.critical_load(design) * ref.shell_ratio(design, mesh):.5g}")
        print(name, found[name], flush=True)
    (ref.DATA / "calculix.json").write_text(json.dumps(found, indent=0) + "\n", "utf-8")


def members(ids):
    for case in ref.table("members.json") + ref.table("members-random.json"):
        if case["group"] != "finite-strip" and (case["id"] in ids or not ids):
            found = shell_load_factor(ref.design_of(case["study"]), case["load_factor"])
            yield case["id"], f"{case['load_factor']:.5g}", f"{found:.5g}", f"{found / case['load_factor']:.3f}"


def frequencies(ids):
    for case in ref.table("frequencies.json"):
        if case["id"] in ids or not ids:
            found = shell_frequency(ShellModel.of(ref.design_of(case["study"]), "", case["n"]))
            yield case["id"], f"{case['frequency']:.5g}", f"{found:.5g}", f"{found / case['frequency']:.3f}"


if __name__ == "__main__":
    if sys.argv[1:] == ["beams"]:
        beams()
    elif rows := {"members": members, "frequencies": frequencies}.get("".join(sys.argv[1:2])):
        common.print_rows(["Case", "Stored", "Rebuilt", "Ratio"], rows(sys.argv[2:]))
    else:
        sys.exit(__doc__)
