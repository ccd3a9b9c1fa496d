"""A material's own ply thickness, which lets tape and fabric share a stack."""

import numpy as np
import pytest
from pytest import approx
from samples import changed

import critload
from critload.exporting.ply_book import ply_books

pytestmark = pytest.mark.usefixtures("no_unasked_strength")

TAPE = {"E1": "140 GPa", "E2": "10 GPa", "G12": "5 GPa", "nu12": 0.3, "density": "1600 kg/m3"}
FABRIC = {"E1": "60 GPa", "E2": "60 GPa", "G12": "4 GPa", "nu12": 0.05, "density": "1500 kg/m3"}
PLATE = {
    "theory": "published",
    "member": {"section": "plate", "length": "400 mm", "width": "200 mm"},
    "materials": {"tape": TAPE | {"ply_thickness": "0.125 mm"}, "fabric": FABRIC | {"ply_thickness": "0.375 mm"}},
    "walls": {"layup": "[45:fabric/0/90]s", "fiber": "tape"},
    "load": [{"type": "in-plane", "nx": "10 kN/m"}],
}
SHARED = {"materials.tape.ply_thickness": None, "walls.ply_thickness": "0.125 mm"}


@pytest.mark.parametrize("changes", [{}, SHARED])
def test_a_thick_ply_is_three_thin_ones(changes):
    own = critload.analyze(changed(PLATE, changes))
    thin = SHARED | {"materials.fabric.ply_thickness": None, "walls.layup": "[(45:fabric)3/0/90]s"}
    twin = critload.analyze(changed(PLATE, thin))
    assert own.mass == approx(0.4 * 0.2 * (0.75e-3 * 1500 + 0.5e-3 * 1600))
    assert own.critical_load == approx(twin.critical_load)
    assert [ply.thickness for ply in ply_books(own)[0].plies[:3]] == approx([0.375e-3, 0.125e-3, 0.125e-3])
    section = critload.export(own, "abaqus", mesh=2).partition("COMPOSITE")[2].partition("*")[0]
    sizes = [float(line.partition(",")[0]) for line in section.splitlines()[1:]]
    assert sizes == approx([0.375e-3, 0.125e-3, 0.25e-3, 0.125e-3, 0.375e-3])


def test_a_search_weighs_each_ply_by_its_material(tmp_path):
    walls = {"layup": "[?_3]s", "fiber": "tape", "angles": ["0", "45:fabric"]}
    study = PLATE | {"walls": walls, "goal": {"minimize": "mass"}, "limits": {"load_factor": {"min": 1}}}
    best = critload.run(study, tmp_path / "own.db").best
    stacks = ["/".join(walls["angles"][i] for i in picks) for picks in np.ndindex(2, 2, 2)]
    each = [critload.analyze(changed(PLATE, {"walls.layup": f"[{stack}]s"})) for stack in stacks]
    assert best.mass == approx(min(design.mass for design in each if design.load_factor >= 1))
    assert len({ply["thickness"] for ply in best.walls["walls"]["plies"]}) == 2
    (tmp_path / "best.toml").write_text(critload.export(best), "utf-8")
    assert critload.analyze(tmp_path / "best.toml").critical_load == approx(best.critical_load)


@pytest.mark.slow
def test_bays_are_sized_by_it():
    moved = {"walls.ply_thickness": None, "materials.ply.ply_thickness": "0.0075 in"}
    plain = critload.load("horseshoe")
    first, second = (critload.run(study, "sqlite://", trials=4) for study in (plain, plain.replace(moved)))
    assert first.best.mass == second.best.mass


def test_sizes_that_conflict_or_are_missing_are_named():
    for changes, said in (
        ({"walls.thickness": "2 mm"}, "walls.thickness: cannot go with ply_thickness"),
        ({"materials.tape.ply_thickness": None}, "walls.ply_thickness: is missing"),
        ({"walls.layup": "GLARE 3-3/2-0.3", "materials.al.ply_thickness": "1 mm"}, "cannot go with a GLARE name"),
    ):
        with pytest.raises(critload.InputError, match=said):
            critload.load(changed(PLATE, changes))
    assert "changes nothing" in critload.load(changed(PLATE, {"walls.ply_thickness": "1 mm"})).warnings[0]
