"""The imperfect member's strength: its accuracy, and its cost in seconds of one core.

cases     every stored case against its CalculiX run, and its cost in linear solves (half a minute)
defaults  the cost on the reference members of every section, with the default imperfections (two minutes)
calculix  runs the named cases again with `verify --nonlinear`'s deck, and times both (up to minutes each)
"""

import argparse

import common
import numpy as np
import references as ref
from plates import core_seconds

from critload.exporting.decks.model import ShellModel
from critload.exporting.decks.nonlinear import followed
from critload.exporting.decks.strength import choices
from critload.exporting.target import default_mesh
from critload.models import Responses

# For the members that were stored with no strengths: a metal yields at this strain, and a ply is as strong as glass.
YIELD_STRAIN = 0.0025
PLY = {"Xt": 1062e6, "Xc": 610e6, "Yt": 31e6, "Yc": 118e6, "S": 72e6}


def stored():
    return ref.table("imperfect.json") + ref.table("imperfect-more.json")


def timed(study, repeats=2):
    """The responses, the time of the linear solve, and what strength takes after it."""
    times = []
    for _ in range(repeats):
        found = Responses(ref.design_of(study))
        times.append([core_seconds(lambda f=found, n=name: getattr(f, n))[0] for name in ("load_factor", "strengths")])
    return found, *np.min(times, axis=0)


def summary(costs):
    low, middle, high = np.percentile(costs, [25, 50, 75])
    print(f"\nLinear solves: median {middle:.1f}, quartiles {low:.1f} and {high:.1f}, most {max(costs):.0f}")


def cases():
    rows, costs = [], []
    for case in stored():
        found, linear, nonlinear = timed(case["study"])
        factor, study = found.strength_factor[0], case["study"]
        costs.append(nonlinear / linear)
        ratios = factor / found.load_factor[0], factor / case["strength"]
        loads = ", ".join(load["type"] for load in study["load"])
        rows.append((case["id"], study["member"]["section"], loads, *(f"{r:.3f}" for r in ratios), f"{costs[-1]:.1f}"))
    common.print_rows(("Case", "Section", "Loads", "Over critical", "Over CalculiX", "Linear solves"), rows)
    summary(costs)


def defaults():
    costs = []
    for case in ref.table("members.json"):
        for material in case["study"]["materials"].values():
            material |= {"yield_strength": YIELD_STRAIN * material["E"]} if "E" in material else PLY
        _, linear, nonlinear = timed(case["study"], repeats=1)
        costs.append(nonlinear / linear)
        print(f"{case['id']}: {nonlinear:.2f} s, {costs[-1]:.1f} linear solves", flush=True)
    summary(costs)


def calculix(names, mesh):
    """Only one nonlinear run is timed: neither the modes that shape its imperfections, nor its other signs."""
    rows = []
    for case in (case for case in stored() if case["id"] in names):
        found, linear, nonlinear = timed(case["study"])
        model, ours = ShellModel.of(found.design, "", mesh), found.strength_factor[0]
        runs = [
            core_seconds(lambda c=crooked, expected=ours: followed(c.model, c.imperfections, expected))
            for crooked in choices(model, found.load_factor[0])
        ]
        seconds, reached = min(runs, key=lambda run: run[1].factor)
        whole = linear + nonlinear
        rows.append((case["id"], f"{reached.factor:.5g}", f"{seconds:.0f}", f"{whole:.2f}", f"{seconds / whole:.0f}"))
    common.print_rows(("Case", "CalculiX's strength", "Its time, s", "critload's, s", "Ratio"), rows)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("part", choices=("cases", "defaults", "calculix"))
    parser.add_argument("names", nargs="*", default=["N01", "N05", "S02"])
    parser.add_argument("--mesh", type=int, default=default_mesh(nonlinear=True))
    given = parser.parse_args()
    {"cases": cases, "defaults": defaults, "calculix": lambda: calculix(given.names, given.mesh)}[given.part]()
