"""Akgöz and Civalek (2022): columns of varying stiffness."""

from references import akgoz_civalek_errors


def test_beam_meets_every_value():
    assert max(map(abs, akgoz_civalek_errors())) < 0.001
