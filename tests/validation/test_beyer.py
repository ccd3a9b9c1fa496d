"""Beyer et al. (2015): web-tapered steel beams."""

from references import beyer_errors


def test_beam_meets_every_value():
    assert max(map(abs, beyer_errors())) < 0.03
