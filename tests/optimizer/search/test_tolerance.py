import pytest
from pytest import approx
from samples import assert_as_unbroken, changed, front, lightest

import critload

pytestmark = pytest.mark.usefixtures("no_unasked_strength")

SETTLING = lightest({"flange.layup": "[al/0_4]s", "search": {"tolerance": "1 %", "seed": 1}})


def test_it_stops_near_the_optimum_on_the_same_trial_however_it_is_broken(tmp_path):
    assert critload.run(SETTLING, trials=333).stopped == "trials"
    found = critload.run(SETTLING)
    assert found.stopped == "tolerance" and found.solves == found.trials < 2000
    assert critload.run(SETTLING).trials == found.trials
    assert_as_unbroken(SETTLING, None, tmp_path)
    longer = critload.run(changed(SETTLING, {"search": {"trials": found.trials + 300, "seed": 1}}))
    assert longer.stopped == "trials" and found.best.mass == approx(longer.best.mass, rel=0.01)


def test_with_no_feasible_design_it_is_never_met():
    hopeless = changed(SETTLING, {"limits.critical_load.min": "900 kN/m"})
    assert critload.run(hopeless, trials=700).stopped == "trials"


@pytest.mark.slow
def test_a_screened_search_stops_on_the_same_trial_however_it_is_broken(tmp_path):
    study = changed(SETTLING, {"theory": "plates", "search.tolerance": "2 %"})
    first = critload.run(study, trials=5)
    found = critload.run(study)
    assert (first.stopped, found.stopped) == ("trials", "tolerance")
    assert found.solves == (critload.results("lightest")["state"] == "complete").sum() < found.trials / 5
    assert_as_unbroken(study, None, tmp_path)


def test_each_end_of_a_front_is_as_good_as_a_search_for_it_alone():
    found = critload.run(front(), trials=1500)
    light, heavy = found.highlights[0], found.highlights[-1]
    assert (light, heavy) == (found.front[0], found.front[-1]) and len(found.highlights) == 7 < found.front_size
    for end in (light, heavy):
        aim = {"goal": {"maximize": "critical_load"}, "limits": {"mass": {"max": f"{end.mass * 1.000001} kg"}}}
        alone = critload.run(front(aim | {"name": f"at {end.trial}"}), trials=500).best
        assert end.critical_load > 0.99 * alone.critical_load
