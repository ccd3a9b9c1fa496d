import pytest
from pytest import approx
from samples import assert_as_unbroken, changed, lightest, optuna_trials

import critload

pytestmark = pytest.mark.usefixtures("no_unasked_strength")

DESIGN = {
    "member": {"depth": "20 cm"},
    "flange.thickness": 0.005,
    "flange.layup": "[al/90/45/0/-45]s",
    "web.metal_fraction": "30 %",
}


def started(start, changes=None, trials=1):
    """The first trial of a study that has this start."""
    critload.run(lightest({"name": "second", "search.start": start} | (changes or {})), trials=trials)
    return critload.results("second").iloc[0]


@pytest.mark.parametrize("sampler", ["auto", "tpe", "nsga2", "random"])
def test_a_design_that_fits_is_the_first_trial_and_the_search_resumes_exactly(sampler, caplog, tmp_path):
    first = started([DESIGN], {"search.sampler": sampler})
    assert first[["member.depth", "flange.thickness", "web.metal_fraction"]].tolist() == approx([0.2, 0.005, 0.3])
    assert [first[f"flange.ply_{n}"] for n in (1, 2, 3, 4)] == ["90", "45", "0", "-45"]
    assert not caplog.text
    study, total = lightest({"name": "second", "search.start": [DESIGN], "search.sampler": sampler}), 12
    critload.run(study, trials=total + 45 * (sampler == "nsga2"))
    assert_as_unbroken(study, None, tmp_path, trials=total + 45 * (sampler == "nsga2"))


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"member": {"depth": "400 mm"}}, "repaired: member.depth is 250 mm in place of 400 mm"),
        ({"member": {"depth": "3 kg"}}, "repaired: member.depth"),
        ({"member": {"dept": "200 mm"}}, "member.dept is not free here"),
        ({"flange.layup": "[al/45_4]s"}, "repaired: its lay-up breaks the rules"),
        ({"flange.layup": "[al/0/30/0/0]s"}, "flange.layup is the nearest"),
    ],
)
def test_a_design_that_does_not_fit_is_repaired_with_a_message(change, message, caplog):
    first = started([DESIGN | change])
    assert message in caplog.text
    angles = [first[f"flange.ply_{n}"] for n in (1, 2, 3, 4)]
    assert first["member.depth"] <= 0.25 and angles.count("45") == angles.count("-45")
    assert first["flange.thickness"] == approx(0.005)


def test_a_design_with_nothing_in_common_is_left_out(caplog):
    started([{"member.length": "2 m"}])
    assert "design 1 is left out" in caplog.text


def test_a_stored_study_gives_its_best_and_is_left_as_it_was(cli):
    best, before = critload.run(lightest()).best, optuna_trials("lightest", None)
    heavier = {"limits.critical_load.min": "1.1 kN/m"}
    assert started("lightest", heavier)["mass"] == approx(best.mass)
    assert optuna_trials("lightest", None) == before
    # Once it has begun, it no longer needs its start.
    assert cli("delete", "lightest", "--yes").status == 0
    assert (
        critload.run(lightest(heavier | {"name": "second", "search.start": "lightest"}), trials=120).best.mass
        < 1.05 * best.mass
    )


def test_an_unknown_study_is_refused_before_anything_is_stored():
    critload.run(lightest(), trials=1)
    with pytest.raises(critload.InputError, match=r"search\.start.*lightest"):
        started("lihgtest")
    with pytest.raises(critload.InputError, match="no study named 'second'"):
        critload.outcome("second")


@pytest.mark.slow
def test_a_screened_search_takes_over_what_the_screen_has_learned():
    study = lightest({"theory": "plates", "search": {"tolerance": "1 %", "seed": 1}})
    cold = critload.run(study)
    warm = critload.run(changed(study, {"name": "warm", "search.start": "lightest", "load[1].value": "3 kN/m"}))
    # The limit is on the critical load, so the load as given does not move the optimum.
    assert warm.solves <= cold.solves / 2 and warm.best.mass == approx(cold.best.mass, rel=0.01)
