import re

import numpy as np
import pytest
from pytest import approx
from samples import changed, girder

import critload
from critload import InputError
from critload.exporting.decks.buckling import buckling_deck
from critload.exporting.decks.calculix import solved
from critload.exporting.decks.model import ShellModel
from critload.exporting.decks.motions import Equations

pytestmark = pytest.mark.usefixtures("no_unasked_strength")

COLUMN = {
    "theory": "beam",
    "member": {"section": "I", "length": "0.7 m", "depth": "200 mm", "width": "160 mm"},
    "walls": {"material": "al", "thickness": "2 mm"},
    "load": [{"type": "axial", "value": "1 kN"}],
}
CHANNEL = {
    "units": "SI",
    "member": {"section": "C", "length": 2.0, "depth": 0.2, "width": 0.07, "lip": 0.02},
    "walls": {"material": "steel", "thickness": 0.003},
    "load": [{"type": "distributed", "height": "top"}],
}
CURVED = {
    "units": "SI",
    "member": {"section": "stiffened-panel", "length": 0.4, "width": 0.4, "radius": 0.8}
    | {"stringers": {"type": "hat", "count": 2, "depth": 0.02, "width": 0.04}},
    "walls": {"material": "al", "thickness": 0.002},
    "load": [{"type": "in-plane", "nx": 3.0, "ny": 2.0, "nxy": 1.0}],
}
FITTED = changed(
    CHANNEL,
    {
        "stiffener": [{"count": 2, "material": "steel", "thickness": 0.004}],
        "support": [{"at": 0.5, "bearing": 0.1}],
        "brace": [{"at": "continuous", "height": "top"}, {"type": "torsional", "at": 0.2, "stiffness": 1e3}],
        "load": [{"type": "point", "at": 0.3, "height": 0.15, "offset": 0.03}, {"type": "self-weight", "held": True}],
    },
)


def model(study, across=3):
    loaded = critload.load(study)
    return ShellModel.of(loaded.design(loaded.one(loaded.space.samples()[0])), "", across)


def blocks(deck):
    """Each keyword line with its data lines, as lists of fields."""
    text = re.sub(r"(?m)^\*\*.*\n", "", deck)
    return [
        (lines[0], [line.split(",") for line in lines[1:]])
        for lines in (block.splitlines() for block in re.split(r"(?m)^\*", text)[1:])
    ]


def scale(deck):
    return float(re.search(r"eigenvalue \* (\S+)", deck)[1])


@pytest.mark.parametrize("theory", ["beam", "published", "plates"])
def test_a_decks_loads_lie_below_the_lowest_mode_whatever_the_theory(theory):
    assert 1 < scale(critload.export(COLUMN | {"theory": theory}, "calculix", mesh=2)) < 25 / 2


def test_a_deck_is_for_the_case_that_governs_the_shell():
    # To a rigid section the moment is the worse; the walls buckle sooner under the thrust.
    loads = [
        {"type": "moment", "value": "0.2 kN*m", "case": "bent"},
        {"type": "axial", "value": "1 kN", "case": "pushed"},
    ]
    for size in ("0.02 kN*m", "0.2 kN*m"):
        study = COLUMN | {"load": [loads[0] | {"value": size}, loads[1]]}
        factor = critload.analyze(study | {"theory": "plates"}).load_factor
        assert scale(critload.export(study, "calculix", mesh=2)) == approx(factor / 10)


def test_a_deck_run_as_it_is_gives_the_lowest_mode(calculix):
    deck = critload.export(COLUMN, "calculix", mesh=5)
    assert solved(deck)[0].numbers(2)[0, 1] * scale(deck) == approx(25, rel=0.05)


@pytest.mark.parametrize("study", [girder(), FITTED, CURVED], ids=["laminated", "fitted", "curved"])
def test_an_abaqus_deck_keeps_to_the_keyword_reference(study):
    deck = buckling_deck(model(study, 2), 1.0, abaqus=True)
    found, eliminated, named = blocks(deck), [], []
    defined = {keyword.split("NAME=")[1] for keyword, _ in found if "NAME=" in keyword}
    for keyword, rows in found:
        assert all(len(row) <= 16 and max(map(len, row)) <= 20 for row in rows)
        if keyword.startswith("ORIENTATION"):
            assert [len(row) for row in rows] == [6, 2] and rows[1][0] == "3"
        elif keyword.startswith("ELASTIC"):
            assert [len(row) for row in rows] == [8, 1]
        elif keyword.startswith("SHELL SECTION"):
            assert all(len(row) == 4 and {row[2], row[3]} <= defined for row in rows)
        elif keyword.startswith("ELEMENT"):
            assert {len(row) - 1 for row in rows} == {
                {"S8R": 8, "STRI65": 6, "C3D4": 4}[re.search(r"TYPE=(\w+)", keyword)[1]]
            }
        elif keyword == "BOUNDARY":
            eliminated += [tuple(row[:2]) for row in rows]
        elif keyword == "EQUATION":
            fields = [field for row in rows[1:] for field in row]
            assert len(fields) == 3 * int(rows[0][0]) and max(map(len, rows)) <= 12
            eliminated.append(tuple(fields[:2]))
            named += zip(fields[3::3], fields[4::3], strict=True)
    assert len(set(eliminated)) == len(eliminated) and not set(eliminated) & set(named)
    assert ("BUCKLE,EIGENSOLVER=LANCZOS", [["4", "0."]]) in found and "PERTURBATION" not in deck


def test_no_name_of_the_users_reaches_a_deck():
    a, b, wall = "*INCLUDE", "*STEP", "*MATERIAL, y"
    member = {"section": "custom", "length": 1.0, "points": {a: [0, 0], b: [0, 0.1], "c": [0.05, 0.1]}}
    study = CHANNEL | {"member": member | {"strips": [{"through": [a, b, "c"], "wall": wall}]}}
    plain = CHANNEL | {"member": member | {"points": {"a": [0, 0], "b": [0, 0.1], "c": [0.05, 0.1]}}}
    plain["member"]["strips"] = [{"through": ["a", "b", "c"], "wall": "w"}]
    assert buckling_deck(model(study), 1.0) == buckling_deck(model(plain), 1.0)


def resultant(study):
    """Force and moment about the origin."""
    built = model(study)
    forces = built.scaled.forces
    assert not np.delete(forces, built.nodes, axis=0).any()
    return np.r_[
        forces[:, :3].sum(axis=0), np.cross(built.points, forces[:, :3]).sum(axis=0) + forces[:, 3].sum() * np.eye(3)[0]
    ]


@pytest.mark.parametrize(
    ("load", "expected"),
    [
        ({"type": "distributed", "value": [0.0, 6.0], "from": 0.25, "to": 0.75}, [0, 0, -3, 0, 3.5, 0]),
        ({"type": "distributed", "shape": "elliptic"}, [0, 0, -np.pi / 2, 0, 4 / 3, 0]),
        ({"type": "point", "at": 0.3, "offset": -0.04}, [0, 0, -1, 0.04, 0.6, 0]),
        ({"type": "point", "at": 0.3, "offset": 0.031, "height": 0.2, "bearing": 0.1}, [0, 0, -1, -0.031, 0.6, 0]),
        ({"type": "point", "at": 0.3, "direction": "y", "height": 0.25}, [0, 1, 0, -0.25, 0, 0.6]),
    ],
    ids=str,
)
def test_loads_keep_their_force_and_moment(load, expected):
    assert resultant(CHANNEL | {"load": [load]}) == approx(expected, abs=2e-3)


def test_loads_that_balance_do_so_in_the_deck():
    tapered = {"member.supports": "cantilever", "member.depth_ratio": 0.5, "member.width_ratio": 0.7}
    ends = [{"type": "axial", "eccentricity": ["top", "centroid"]}, {"type": "moment", "ratio": 0.3, "direction": "y"}]
    built = model(changed(CHANNEL, tapered | {"load": ends}))
    root = built.mesh.numbers[0]
    moment = np.cross(built.points, built.scaled.forces[:, :3]).sum(axis=0)
    assert moment[1:] == approx([0, 0], abs=1e-9) and built.scaled.forces[root, 0].sum() == approx(1)
    assert resultant(CURVED) == approx(np.zeros(6), abs=1e-4)


@pytest.mark.parametrize("section", ["I", "T", "C", "Z", "L", "hat", "box"])
def test_the_elements_weigh_what_the_member_does(section):
    member = {"section": section, "length": 2.0, "depth": 0.2, "width": 0.1, "depth_ratio": 0.6}
    study = FITTED | {"member": member | ({"lip": 0.02} if section in ("C", "Z", "hat") else {})}
    study = changed(study, {"load": [{"type": "self-weight"}], "walls.zones": [{"to": 0.4, "thickness": 0.005}, {}]})
    built = model(study)
    mass = built.design.member.total(lambda wall: wall.areal_mass)[0]
    assert -built.scaled.forces[:, 2].sum() == approx(9.80665 * mass, rel=1e-6)
    for part in (part for part in built.parts if part.strip is None):
        assert set(built.mesh.numbers[built.mesh.row(built.points[part.nodes[0, 0, 0], 0] / 2)]) <= set(
            part.nodes.ravel()
        )


def test_restraints_that_repeat_each_other_are_solved_once():
    a, b, c = ((node, 0) for node in range(3))
    equations = Equations([{a: 1.0, b: -1.0}, {b: 1.0, c: -2.0}, {a: 3.0, c: -6.0}])
    assert len(equations.solved) == 2 and not equations.reduced({a: 1.0, b: 1.0, c: -4.0})


def test_a_mesh_too_large_to_write_is_refused_before_it_is_built(monkeypatch):
    monkeypatch.delattr("critload.exporting.decks.mesh.Mesh.points")
    with pytest.raises(InputError, match=r"mesh.*at most 250,000"):
        critload.export(girder({"member.length": "60 m"}), "calculix", mesh=64)
