"""The response metal_fraction, against volumes worked out by hand."""

import pytest
from pytest import approx

import critload

pytestmark = pytest.mark.usefixtures("no_unasked_strength")

FML = {"layup": "[al/0/al]", "fiber": "glass", "thickness": 0.004, "metal_fraction": 0.25}
GIRDER = {
    "units": "SI",
    "theory": "beam",
    "member": {"length": 3, "depth": 0.2, "width": 0.1},
    "flange": FML,
    "web": {"material": "al", "thickness": 0.002},
    "load": [{"type": "moment", "value": 1e3}],
}


def test_it_is_the_share_of_the_whole_members_volume():
    assert critload.analyze(GIRDER).metal_fraction == approx((0.25 * 0.2 * 0.004 + 0.2 * 0.002) / (0.2 * 0.006))
    zones = [FML | {"to": 0.25}, {"layup": "[0]", "fiber": "glass", "thickness": 0.002}]
    zoned = critload.analyze(GIRDER | {"flange": {"zones": zones}})
    assert zoned.metal_fraction == approx((0.25 * 0.001 + 0.002) / (0.25 * 0.004 + 0.75 * 0.002 + 0.002))


def test_a_search_takes_as_much_metal_as_its_limit_allows():
    free = GIRDER | {"flange": FML | {"metal_fraction": {"min": 0.05, "max": 0.9}}}
    best = critload.run(free | {"limits": {"metal_fraction": {"max": "60 %"}}}, "sqlite://", trials=200).best
    assert best.walls["flange"]["metal_fraction"] == approx(0.4, abs=0.002)
    with pytest.raises(critload.InputError, match='a percentage is written "40 %"'):
        critload.load(free | {"limits": {"metal_fraction": {"max": 60}}})
