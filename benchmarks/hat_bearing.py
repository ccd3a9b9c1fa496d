"""Rebuilds the reference value of `hat-bearing` in tests/validation/data/wrong-answers.json. It needs CalculiX.

A quarter of the hat is modelled in S8R shells, in N and mm, with no code of critload's. The load is a line on the
middle of the top flange, where the bending moment has a cusp. So stresses at Gauss points converge slowly.
"""

import subprocess
import tempfile
from pathlib import Path

import common
import numpy as np

WIDTH, DEPTH, LIP, THICKNESS, LENGTH, BEARING = 115.0, 140.0, 30.0, 2.3, 3000.0, 70.0
MODULUS, POISSON, YIELD, LOAD = 72400, 0.33, 345, 1000


def with_midside_nodes(corners):
    corners = np.array(corners)
    return np.insert(corners, range(1, len(corners)), (corners[:-1] + corners[1:]) / 2, axis=0)


def deck(across):
    flange = [(y, DEPTH / 2) for y in np.linspace(0, WIDTH / 2, across // 2 + 1)]
    web = [(WIDTH / 2, z) for z in np.linspace(DEPTH / 2, -DEPTH / 2, 7)[1:]]
    section = with_midside_nodes([*flange, *web, *((WIDTH / 2 + share * LIP, -DEPTH / 2) for share in (0.5, 1))])
    loaded = max(1, round(BEARING / 2 / max(WIDTH / across, 7)))
    edges = list(np.linspace(0, BEARING / 2, loaded + 1))
    step = edges[1]
    while edges[-1] < LENGTH / 2:
        edges.append(min(LENGTH / 2, edges[-1] + step))
        step = min(1.35 * step, 120)
    stations = with_midside_nodes(edges)
    nodes = np.arange(1, len(stations) * len(section) + 1).reshape(len(stations), -1)
    yield "*NODE"
    for (i, j), node in np.ndenumerate(nodes):
        if not (i % 2 and j % 2):
            yield f"{node},{stations[i]:.5f},{section[j, 0]:.5f},{section[j, 1]:.5f}"
    yield "*ELEMENT,TYPE=S8R,ELSET=WALLS"
    for number, (i, j) in enumerate(np.ndindex(len(stations) // 2, len(section) // 2), 1):
        own = nodes[2 * i + np.array([0, 2, 2, 0, 1, 2, 1, 0]), 2 * j + np.array([0, 0, 2, 2, 0, 1, 2, 1])]
        yield ",".join(map(str, [number, *own]))
    yield f"*ELSET,ELSET=LOADED\n1\n*MATERIAL,NAME=AL\n*ELASTIC\n{MODULUS},{POISSON}"
    yield f"*SHELL SECTION,ELSET=WALLS,MATERIAL=AL\n{THICKNESS}\n*BOUNDARY"
    for middle, end in zip(nodes[0], nodes[-1], strict=True):
        yield f"{middle},1,1\n{middle},5,6\n{end},2,3"
    yield from (f"{node},2,2\n{node},4,4" for node in nodes[:, 0])
    yield "*STEP\n*STATIC\n*CLOAD"
    for node, share in zip(nodes[:, 0], [1, *[4, 2] * (loaded - 1), 4, 1], strict=False):
        yield f"{node},3,{-LOAD / 4 * share / 6 / loaded:.6f}"
    yield "*EL PRINT,ELSET=LOADED\nS\n*END STEP\n"


def at_edge(near, far):
    """From the values at two Gauss points."""
    return (near + far) / 2 + np.sqrt(3) * (near - far) / 2


def yield_load(stresses):
    xx, yy, _, xy = np.moveaxis(stresses, -1, 0)[:4]
    return f"{LOAD * YIELD / np.sqrt(xx**2 + yy**2 - xx * yy + 3 * xy**2).max():.0f} N"


def row(across):
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "hat.inp").write_text("\n".join(deck(across)))
        subprocess.run(["ccx", "hat"], cwd=folder, capture_output=True, check=True)
        lines = [line.split() for line in Path(folder, "hat.dat").read_text().splitlines()]
    lower, upper = np.array([line[2:8] for line in lines if line[:1] == ["1"]], dtype=float).reshape(2, 2, 2, 6)
    faces = np.array([at_edge(lower, upper), at_edge(upper, lower)])
    return across, yield_load(faces), yield_load(at_edge(faces[:, 0], faces[:, 1]))


if __name__ == "__main__":
    header = ["Elements across the flange", "First yield, at Gauss points", "At the load's line"]
    common.print_rows(header, map(row, (4, 8, 16, 32, 64)))
