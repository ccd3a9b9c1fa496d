"""Anderson and Trahair (1972): prismatic beams under a point load at any height."""

from references import anderson_trahair_errors


def test_beam_meets_every_value():
    assert max(map(abs, anderson_trahair_errors())) < 0.005
