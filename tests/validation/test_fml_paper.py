"""Soltani and Soltani (2021)."""

import pytest
from pytest import approx
from references import critical_load, fml_girder, table

ROWS = [row for row in table("fml-beam-tables.csv") if row["tolerance"]]


def test_published_meets_every_tolerance():
    assert len(ROWS) > 240
    for row in ROWS:
        expected = approx(float(row["published_N_per_m"]), rel=float(row["tolerance"]))
        assert critical_load(fml_girder(row, "published")) == expected, row


@pytest.mark.parametrize("row", [row for row in ROWS if row["ansys_N_per_m"]])
def test_beam_is_near_ansys(row):
    assert critical_load(fml_girder(row, "beam")) == approx(float(row["ansys_N_per_m"]), rel=0.05)


def test_beam_is_converged():
    for row in ROWS:
        assert critical_load(fml_girder(row, "beam")) == approx(critical_load(fml_girder(row, "beam", 3)), rel=1e-3)
