"""Soltani, Atoufi, Mohri, Dimitri and Tornabene (2021)."""

from pytest import approx
from references import graded_column_load, table

ROWS = [row for row in table("graded-column-tables.csv") if row["tolerance"]]


def test_published_meets_every_tolerance():
    assert len(ROWS) > 800
    for row in ROWS:
        assert graded_column_load(row, "published") == approx(float(row["published"]), rel=float(row["tolerance"])), row


def test_beam_agrees_where_the_two_theories_are_the_same():
    alike = [row for row in ROWS if not float(row["mu_nm2"]) and not float(row["alpha"])]
    assert alike
    for row in alike:
        assert graded_column_load(row, "beam") == approx(float(row["published"]), rel=0.01), row
