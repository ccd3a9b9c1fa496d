"""The walls' transverse shear, against closed forms."""

import numpy as np
import pytest
from pytest import approx
from references import STEEL, critical_load, fml_wall, shear_is_flagged

from critload.models import (
    Axial,
    Box,
    Design,
    Graded,
    InPlane,
    Isotropic,
    Panel,
    Point,
    Responses,
    Sandwich,
    Settings,
    Solid,
    built_in,
)
from critload.models.plates.model import ShellModel
from critload.models.walls.shear_flow import layered_flexibility

G = STEEL.E / 2.6
FOAM = Isotropic("foam", 1e8, 0.3, 100.0)
ALUMINIUM = built_in("al")


@pytest.mark.parametrize(
    ("wall", "modulus"),
    [
        (Solid(STEEL, 0.004), G),
        (Sandwich(STEEL, STEEL, 0.3, 2.0, 0.004), G),
        (Sandwich(STEEL, FOAM, 1.0, 2.0, 0.004), G),
        (fml_wall([45, 0], 1.0, 0.004), ALUMINIUM.E / 2 / (1 + ALUMINIUM.nu)),
    ],
)
def test_one_material_has_five_sixths_of_its_shear_stiffness(wall, modulus):
    assert 1 / wall.shear_flexibility[0] == approx(5 / 6 * modulus * 0.004)


def test_between_thin_faces_the_core_takes_all_the_shear():
    found = layered_flexibility(np.array([1e-4, 1, 1e-4]), np.array([1e9, 1, 1e9]), np.array([1e9, 0.4, 1e9]))
    assert 1 / found == approx(0.4, rel=1e-3)


def test_a_ply_is_stiffer_along_its_fibers_and_batches_match_single_walls():
    batch = fml_wall([0, 0], np.array([0.0, 0.3]), 0.004, "carbon").shear_flexibility
    assert batch[0, 0] < batch[0, 1]
    assert 1 / batch[1] == approx(1 / fml_wall([0, 0], 0.3, 0.004, "carbon").shear_flexibility[0])


@pytest.mark.parametrize("held", [0.0, 0.5, 0.99])
@pytest.mark.parametrize("wall", [Solid(STEEL, 0.005), Graded(FOAM, STEEL, 0.0, 0.005)])
def test_a_stocky_square_tube_loses_what_mindlins_plate_does(monkeypatch, wall, held):
    tube = Box(0.1, 0.1, 0.1, wall, wall)
    with monkeypatch.context() as patch:
        patch.setattr(ShellModel, "shear_deformable", False)
        kirchhoff = critical_load(Design(tube, (Axial(),)))
    bending = STEEL.E * 0.005**3 / (12 * 0.91)
    mindlin = 1 / (1 + 2 * np.pi**2 * bending / 0.1**2 / (5 / 6 * G * 0.005))
    found = critical_load(Design(tube, (Axial(), Axial(held * kirchhoff, held=True))))
    assert mindlin < 0.99
    assert found / kirchhoff == approx(max(mindlin - held, 0), abs=1e-3)


@pytest.mark.parametrize("thickness", [0.0030, 0.0032, 0.0034])
def test_a_local_mode_that_shear_brings_below_a_global_one_is_found(thickness):
    wall = fml_wall([0, 0, 0], 0.59, thickness)

    def solved(modes):
        member = Box(3.0, 0.08, 0.052, wall, wall)
        return Responses(Design(member, (Point(1.0, 0.4, "top"),), settings=Settings(modes=modes)))

    lowest = solved(1)
    assert lowest.load_factor == approx(solved(8).load_factor, rel=0.01)
    assert lowest.factors["local"][0] == lowest.load_factor[0]


def test_a_soft_core_is_flagged():
    wall = Sandwich(FOAM, STEEL, 0.7, 5.0, 0.004)
    assert shear_is_flagged(Design(Box(0.6, 0.2, 0.2, wall, wall), (Axial(),)))
    assert shear_is_flagged(Design(Panel(0.6, 0.3, wall), (InPlane(1.0),)))
