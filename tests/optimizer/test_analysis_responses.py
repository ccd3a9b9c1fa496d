"""A response that is only declared reaches the results."""

import pytest
from samples import girder

import critload
from critload.models.response_table import MASS, RESPONSES, Response


def test_a_declared_response_needs_no_field_of_its_own(monkeypatch):
    monkeypatch.setitem(RESPONSES, "dead_weight", Response("dead_weight", "Dead weight", "kg", (MASS,)))
    found = critload.analyze(girder())
    assert found.dead_weight == found.to_dict()["dead_weight"] == found.mass
    with pytest.raises(AttributeError, match="live_weight"):
        _ = found.live_weight
