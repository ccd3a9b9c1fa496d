"""Sizes that do not fit their member."""

import pytest
from samples import changed

import critload
from critload import InputError
from critload.studyfile.study import reopened

CHANNEL = {
    "theory": "beam",
    "member": {"section": "C", "length": "6 m", "depth": "200 mm", "width": "60 mm", "lip": "20 mm"},
    "walls": {"material": "steel", "thickness": "2 mm"},
    "load": [{"type": "distributed", "value": "1 kN/m"}],
}
PANEL = {
    "member": {"section": "stiffened-panel", "length": "0.5 m", "width": "0.4 m"}
    | {"stringers": {"type": "T", "count": 4, "depth": "30 mm", "width": "40 mm"}},
    "walls": {"material": "steel", "thickness": "2 mm"},
    "load": [{"type": "in-plane", "nx": "1 kN/m"}],
}


def seats(*pairs):
    return {"support": [{"at": at, "bearing": bearing} for at, bearing in pairs]}


@pytest.mark.parametrize(
    ("study", "changes", "key"),
    [
        (CHANNEL, seats((0.5, "20 m")), "support[1].bearing"),
        (CHANNEL, seats(("5.9 m", "300 mm")), "support[1].bearing"),
        (CHANNEL, seats(("2 m", "2.2 m"), ("3 m", "0 m")), "support[1].bearing"),
        (CHANNEL, seats(("2 m", "1 m"), ("3 m", "1.2 m")), "support[2].bearing"),
        (CHANNEL, {"brace": [{"at": 0.5, "height": "100 m"}]}, "brace[1].height"),
        (CHANNEL, {"stiffener": [{"at": 0.5, "thickness": "8 m"}]}, "stiffener.thickness"),
        (CHANNEL, {"stiffener": [{"count": 50, "thickness": "150 mm"}]}, "stiffener.thickness"),
        (CHANNEL, {"walls.thickness": "2 m"}, "walls.top_flange.thickness"),
        (CHANNEL, {"walls.thickness": "70 mm", "member.lip": None}, None),
        (CHANNEL, {"walls.thickness": "130 mm", "member.lip": None}, "member"),
        (CHANNEL, {"walls.zones": [{"to": 0.5}, {"thickness": "45 mm"}]}, "member.lip"),
        (CHANNEL, {"member.lip": "0.5 mm"}, "member.lip"),
        (CHANNEL, {"member.depth_ratio": 0.005, "member.lip": None}, "member"),
        (CHANNEL, {"member.corner_radius": "20 mm"}, None),
        (CHANNEL, {"member.corner_radius": "21 mm"}, "member.corner_radius"),
        (CHANNEL, {"imperfections.bow": "6 m"}, "imperfections.bow"),
        (CHANNEL, {"imperfections.local": "0.3 m"}, "imperfections.local"),
        (CHANNEL, {"member.nonlocal_mu": "40 m^2"}, "member.nonlocal_mu"),
        (PANEL, {"member.stringers.depth": "30 m"}, "member.stringers.depth"),
        (PANEL, {"member.stringers.depth": "100 mm", "member.radius": "150 mm"}, "member.stringers.depth"),
        (PANEL, {"member.stringers.depth": "1 mm"}, "member"),
        (PANEL, {"member.section": "plate", "member.stringers": None, "walls.thickness": "2 m"}, "walls.thickness"),
    ],
)
def test_a_size_that_does_not_fit_is_refused_by_its_key(study, changes, key):
    if key is None:
        assert critload.load(changed(study, changes)).samples
        return
    with pytest.raises(InputError) as error:
        critload.load(changed(study, changes))
    assert error.value.key == key


def test_a_stored_study_opens_with_a_warning():
    found = critload.analyze(reopened(changed(CHANNEL, seats((0.5, "20 m")))))
    assert any(warning.startswith("support[1].bearing") for warning in found.warnings)


@pytest.mark.parametrize(("bearing", "warns"), [("200 mm", False), ("2 m", True)])
def test_a_long_bearing_is_warned_of(bearing, warns):
    assert (
        any("bearing" in text for text in critload.analyze(changed(CHANNEL, seats((0.5, bearing)))).warnings) == warns
    )


def test_a_search_gains_nothing_from_a_size_that_does_not_fit(tmp_path):
    free = {"member.corner_radius": {"min": "15 mm", "max": "21.5 mm"}, "goal.minimize": "mass", "search.trials": 40}
    best = critload.run(changed(CHANNEL, free), tmp_path / "fit.db").best
    assert 0.019 < best.values["member.corner_radius"] <= 0.02 + 1e-9
