"""Bays and ply drops: how a solve's time grows, the horseshoe over seeds, and what zones save on a cantilever.

Name some of growth, horseshoe and cantilever to run only those. The last needs CalculiX.
"""

import argparse
import tempfile
import time

import common
import numpy as np
from drops import blends, neighbours

import critload
from critload.search.design_space.domain import Domain
from critload.search.evaluation.measurements import measure

PUBLISHED_KG = 28.55
UNTIL_SETTLED = 200_000
CANTILEVER = {
    "member": {"section": "I", "supports": "cantilever", "length": "2 m", "depth": "160 mm", "width": "80 mm"},
    "walls": {"fiber": "carbon", "ply_thickness": "0.25 mm"},
    "load": [{"type": "distributed", "height": "top", "value": "4 kN/m"}],
    "goal": {"minimize": "mass"},
    "limits": {"load_factor": {"min": 1}},
    "search": {"trials": 2000, "seed": 1},
}


def over_seeds(seeds, trials):
    for seed in range(1, seeds + 1):
        study, start = critload.load("horseshoe").replace({"search.seed": seed}), time.process_time()
        with tempfile.TemporaryDirectory() as folder:
            outcome = critload.run(study, f"{folder}/trials.db", trials=trials)
            spent, found = time.process_time() - start, critload.results(study.name, f"{folder}/trials.db")
        best = outcome.best
        assert min(bay["load_factor"] for bay in best.bays.values()) >= 1
        assert all(blends(*pair) for pair in neighbours(best))
        reached = found["number"][found["feasible"] & (found["mass"] <= PUBLISHED_KG)].min()
        yield seed, f"{best.mass:.2f} kg", reached, best.trial, outcome.trials, f"{spent:.0f} s"


def in_a_row(count, theory):
    """The horseshoe's bays, repeated, each touching the next."""
    study = critload.load("horseshoe").to_dict()
    bays = [study["bay"][i % len(study["bay"])] | {"name": i, "touches": [i - 1][:i]} for i in range(count)]
    return critload.load(study | {"bay": bays, "theory": theory})


def solve_seconds(study, designs):
    genome = Domain.of(study).genome
    x = genome.decode(genome.random(designs, np.random.default_rng(0)))
    times = []
    for _ in range(3):
        start = time.process_time()
        assert not measure(study, x).has_failed.any()
        times.append(time.process_time() - start)
    return min(times)


def growth():
    for theory, designs in (("published", 64), ("plates", 2)):
        few, many = (solve_seconds(in_a_row(count, theory), designs) / designs for count in (18, 180))
        yield f"`{theory}`", f"{1e3 * few:.1f} ms", f"{1e3 * many:.1f} ms", f"{many / few:.1f}"


def cantilevers():
    plain = {"layup": "[?_{2..10}]s"}
    zoned = plain | {"rules": {"blended": True}, "zones": [{"to": 0.33}, {"to": 0.67}, {}]}
    for label, wall in {"Plain": plain, "Three zones": zoned}.items():
        best = critload.run(CANTILEVER | {"flange": wall, "web": wall}, "sqlite://").best
        assert all(blends(*pair) for pair in neighbours(best))
        layups = (" ".join(f"`{zone['layup']}`" for zone in own.get("zones", [own])) for own in best.walls.values())
        shell = best.load_factor * critload.verify(best).ratio
        yield label, *layups, f"{best.mass:.2f} kg", f"{best.load_factor:.3f}", f"{shell:.3f}"


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("parts", nargs="*", default=["growth", "horseshoe", "cantilever"])
    parser.add_argument("--seeds", type=int, default=10)
    parser.add_argument("--trials", type=int, default=UNTIL_SETTLED)
    asked = parser.parse_args()
    if "growth" in asked.parts:
        common.print_rows(["Theory", "A design of 18 bays", "Of 180", "Ratio"], growth())
        print(f"\nPeak memory: {common.peak_megabytes():.0f} MB\n")
    if "horseshoe" in asked.parts:
        header = ["Seed", "Best", f"First at {PUBLISHED_KG} kg", "Best at", "Trials", "CPU time"]
        common.print_rows(header, over_seeds(asked.seeds, asked.trials))
    if "cantilever" in asked.parts:
        common.print_rows(["Walls", "Flanges", "Web", "Mass", "Load factor", "In CalculiX"], cantilevers())
