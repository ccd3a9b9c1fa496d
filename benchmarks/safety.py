"""Rewrites the tables of docs/validation.md that need no reference value.

invariants   the physical invariants of tests/invariants.py, on 24 random members each: about half an hour
convergence  the default strength of 100 random members against that at refinement 3: about an hour
"""

import argparse
import json
import time
from pathlib import Path

import common  # noqa: F401
import numpy as np
import random_members
from invariants import INVARIANTS, solved
from validation import rewrite

from critload import InputError

MEMBERS_EACH, MEMBERS = 24, 100


class Log:
    """Results by name, kept in a file of JSON lines so that a long run can be resumed."""

    def __init__(self, path):
        self.path = path
        lines = path.read_text().splitlines() if path and path.exists() else []
        self.found = dict(map(json.loads, lines))

    def get(self, name, work, *arguments):
        if name not in self.found:
            self.found[name] = work(*arguments)
            if self.path:
                with self.path.open("a") as file:
                    print(json.dumps([name, self.found[name]]), file=file)
        return self.found[name]


def invariants(log):
    ratios = {invariant: [] for invariant in INVARIANTS}
    for seed in range(MEMBERS_EACH):
        for invariant, own in ratios.items():
            own += log.get(f"{invariant.name} {seed}", lambda i, s: i.ratios(s).tolist(), invariant, seed)
    for invariant, own in ratios.items():
        allowed = f"{invariant.low} to {invariant.high}" if invariant.low else f"up to {invariant.high}"
        yield invariant.words, MEMBERS_EACH, f"{min(own):.3f} to {max(own):.3f}", allowed


def strength(seed, refinement):
    """A member that is too large for a refinement gets the next lower one."""
    start = time.process_time()
    try:
        found = solved(random_members.ordinary(seed) | {"solver": {"refinement": refinement}}).strengths[0][1]
    except InputError:
        return strength(seed, refinement - 1)
    warns = any("overstate" in warning for warning in found.warnings)
    return {"factor": found.factor, "warns": warns, "refinement": refinement, "seconds": time.process_time() - start}


def convergence(log):
    pairs = [[log.get(f"strength {seed} {r}", strength, seed, r) for r in (1, 3)] for seed in range(MEMBERS)]
    for label, own in (("With no warning", False), ("With a warning that it may be overstated", True)):
        if errors := [
            100 * (default["factor"] / fine["factor"] - 1) for default, fine in pairs if default["warns"] == own
        ]:
            yield label, len(errors), f"{np.median(errors):+.1f} %", f"{min(errors):+.1f} % to {max(errors):+.1f} %"


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("part", choices=("invariants", "convergence"))
    parser.add_argument("--log", type=Path, help="keeps each result, and is read again when a run is resumed")
    given = parser.parse_args()
    if given.part == "invariants":
        rewrite("invariants", ["Ratio", "Members", "Found", "Allowed"], list(invariants(Log(given.log))))
    else:
        rewrite("convergence", ["Default strength", "Members", "Median", "Range"], list(convergence(Log(given.log))))
