import numpy as np
import pytest
from pytest import approx
from references import STEEL, shell_box, steel_beam, table

from critload.models import Box, Solid, section_modes

SHEET = Solid(STEEL, 0.001)
SQUARE = Box(1.0, 0.1, 0.1, SHEET, SHEET)


def alignment(found, expected):
    return abs(np.vdot(found, expected)) / np.linalg.norm(found) / np.linalg.norm(expected)


def test_a_square_box_first_distorts_into_a_lozenge():
    modes = section_modes(SQUARE)
    assert alignment(modes.distortion[0][:, 0], modes.points[:, 0, [0, 2, 1]]) == approx(1)


def test_an_i_section_first_warps_as_vlasov_has_it():
    modes = section_modes(steel_beam(1.0, depth=0.1, width=0.3))
    _, y, z = np.moveaxis(modes.points, 2, 0)
    assert max(alignment(mode[..., 0], y * z) for mode in modes.warping[:3]) > 0.99


@pytest.mark.parametrize(
    ("member", "nodes", "elements"),
    [(SQUARE, 8, 8), (steel_beam(1.0), 11, 10), (shell_box(table("box-shell.json")[-1]).member, 8, 8)],
)
def test_the_modes_are_a_whole_basis_of_the_frame(member, nodes, elements):
    modes = section_modes(member, 0.3)
    every = np.concatenate([modes.rigid, modes.distortion, modes.poisson, modes.warping])
    assert np.linalg.matrix_rank(every.reshape(len(every), -1)) == len(every) == 4 * nodes
    assert (len(modes.rigid), len(modes.poisson), len(modes.warping)) == (6, elements, nodes - 3)


def test_rigid_modes_keep_every_distance_and_distortion_every_walls_width():
    modes = section_modes(steel_beam(1.0))
    points = modes.points.reshape(-1, 3)
    for mode in modes.rigid.reshape(6, -1, 3):
        assert np.sum((mode - mode[:, None]) * (points - points[:, None]), axis=2) == approx(0, abs=1e-9)
    assert np.sum(np.diff(modes.distortion, axis=2) * np.diff(modes.points, axis=1), axis=3) == approx(0, abs=1e-9)
