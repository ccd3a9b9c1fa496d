import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx
from references import fml_wall

from critload.models import InputError, Isotropic, Laminate, Orthotropic, Sandwich, Solid, built_in
from critload.models.checks.rules import Rules, Stacks

CARBON = built_in("carbon")


def ply_by_ply(angles, thickness):
    """Lamination theory in its textbook form."""
    q11, q22, q12, q66 = CARBON.plane_stress()[0]
    faces, abd = (np.arange(len(angles) + 1) - len(angles) / 2) * thickness, np.zeros((6, 6))
    for angle, low, high in zip(np.radians(angles), faces, faces[1:], strict=False):
        c, s = np.cos(angle), np.sin(angle)
        turn = np.array([[c * c, s * s, c * s], [s * s, c * c, -c * s], [-2 * c * s, 2 * c * s, c * c - s * s]])
        a, b, d = ((high**k - low**k) / k for k in (1, 2, 3))
        abd += np.kron([[a, b], [b, d]], turn.T @ [[q11, q12, 0], [q12, q22, 0], [0, 0, q66]] @ turn)
    return abd


@given(st.lists(st.floats(-90, 90), min_size=1, max_size=8))
def test_a_laminate_agrees_with_the_ply_by_ply_sum(angles):
    found = Laminate((CARBON,) * len(angles), np.array([angles]), np.full((1, len(angles)), 1.0)).stiffness
    expected = ply_by_ply(angles, 1.0)
    assert found.abd[0] == approx(expected, abs=1e-9 * expected.max())
    assert found.compliance[0] @ expected == approx(np.eye(6), abs=1e-8)


def test_quasi_isotropic_carbon_has_its_handbook_modulus():
    wall = Laminate.from_layup("[0/±45/90]s", fiber=CARBON, thickness=1e-3)
    assert 1 / wall.stiffness.compliance[0, 0, 0] / 1e-3 == approx(69.7e9, rel=1e-3)


def test_metal_fraction_and_mass():
    assert fml_wall([0, 45], 0.25, 0.004).stiffness.areal_mass == approx(0.001 * 2780 + 0.003 * 1800)
    for fraction, material in ((1, "al"), (0, "glass")):
        expected = Solid(built_in(material), 0.004).stiffness.abd
        assert fml_wall([0, 0], fraction, 0.004).stiffness.abd == approx(expected, abs=1e-6)


@given(st.floats(0, 1), st.just(0.0) | st.floats(0.3, 10))
def test_a_sandwich_agrees_with_integration_through_its_thickness(ratio, index):
    found = Sandwich(built_in("alumina"), built_in("aluminium"), ratio, index, 1.0).stiffness
    z = (np.arange(200_000) + 0.5) / 400_000
    share = np.where(z <= ratio / 2, 1, np.minimum((1 - 2 * z) / max(1 - ratio, 1e-12), 1) ** index)
    modulus = (70e9 + 310e9 * share) / 0.91
    assert found.abd[0].diagonal()[[0, 3]] == approx([modulus.mean(), (modulus * z * z).mean()], rel=1e-4)
    assert found.areal_mass[0] == approx((2702 + 1258 * share).mean(), rel=1e-4)


def test_impossible_materials_are_refused():
    with pytest.raises(InputError, match="nu"):
        Isotropic("odd", 1e9, 0.7, 1000)
    with pytest.raises(InputError, match="nu12"):
        Orthotropic("odd", 1e9, 9e9, 1e9, 0.4, 1000)


SHEET = 1.0


@pytest.mark.parametrize(
    ("rule", "kept", "broken"),
    [
        ({"balanced": True}, [45, 0, -45, 90], [45, 0, 0, 45]),
        ({"max_contiguous": 2}, [0, 0, SHEET, 0, 0], [90, 0, 0, 0, 90]),
        ({"min_share": 0.2}, [SHEET, 0, 45, -45, 90, SHEET], [0, 0, 0, 45, -45, 90]),
        ({"max_disorientation": 45}, [-45, 90, 45, SHEET, -45], [0, 45, -45]),
        ({"outer_45": True}, [SHEET, 45, 0, -45, SHEET], [SHEET, 45, 0, SHEET]),
    ],
)
def test_layup_rules(rule, kept, broken):
    def is_broken(plies):
        sheets = np.equal(plies, SHEET)
        stacks = Stacks.packed(np.array([plies]) * ~sheets, sheets * 1, np.ones((1, len(plies)), bool), sheets)
        return any(wrong[0] for wrong in Rules(**rule).violations(stacks).values())

    assert is_broken(broken) and not is_broken(kept)
