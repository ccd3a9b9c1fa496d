"""One problem posed plainly, in formulas and with a function: each one's mass, solves and CPU time.

The formulas are `3 * mass + 1` as the goal and `load_factor - 1` as the limit. It takes a few minutes a seed.
"""

import argparse
import tempfile
import time
from pathlib import Path

import critload
from critload.search.evaluation import evaluator

PROBLEM = {
    "name": "channel",
    "member": {
        "section": "C",
        "length": "3 m",
        "depth": {"min": "80 mm", "max": "250 mm"},
        "width": {"min": "30 mm", "max": "120 mm"},
    },
    "flange": {"material": "steel", "thickness": {"min": "0.8 mm", "max": "5 mm"}},
    "web": {"material": "steel", "thickness": {"min": "0.8 mm", "max": "5 mm"}},
    "load": [{"type": "moment", "value": "4 kN*m"}],
}
OWN = {"goal": {"minimize": "price"}, "limits": {"margin": {"min": 0}}}
POSED = {
    "plain": {"goal": {"minimize": "mass"}, "limits": {"load_factor": {"min": 1}}},
    "formulas": OWN | {"responses": {"price": "3 * mass + 1", "margin": "load_factor - 1"}},
    "function": OWN | {"responses": {"price": "3 * mass + 1", "margin": lambda design: design.load_factor - 1}},
}


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seeds", type=int, default=3)
    parser.add_argument("--study", help="A ready study whose limit is a load factor's, in place of the channel.")
    parser.add_argument("--resume", action="store_true", help="Also stop each run half way, and resume it.")
    given = parser.parse_args()
    # All solves in this process, so that its CPU time counts them.
    evaluator._cores = lambda: 1
    problem = critload.load(given.study).to_dict() if given.study else PROBLEM
    print("| Seed | Posed as | Mass (kg) | Solves | CPU (s) | Resumed alike |\n|---|---|---|---|---|---|")
    for seed in range(given.seeds):
        for name, keys in POSED.items():
            study = problem | keys | {"search": {"trials": 20_000, "tolerance": "0.5 %", "seed": seed}}
            with tempfile.TemporaryDirectory() as folder:
                whole, broken, began = Path(folder, "whole.db"), Path(folder, "broken.db"), time.process_time()
                found = critload.run(study, whole)
                seconds, alike = time.process_time() - began, "–"
                if given.resume:
                    critload.run(study, broken, trials=found.trials // 2)
                    critload.run(study, broken)
                    alike = critload.results(found.name, broken).equals(critload.results(found.name, whole))
            print(f"| {seed} | {name} | {found.best.mass:.4f} | {found.solves} | {seconds:.0f} | {alike} |", flush=True)


if __name__ == "__main__":
    main()
