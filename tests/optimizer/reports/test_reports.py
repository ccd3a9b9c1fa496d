import numpy as np
import pytest
from playwright.sync_api import expect
from pytest import approx
from references import ready
from samples import front, girder, lightest, saved

import critload

pytestmark = pytest.mark.usefixtures("no_unasked_strength")


@pytest.mark.slow
def test_choosing_a_point_of_the_front_shows_its_design(page, tmp_path):
    found = critload.run(front())
    critload.report(found, "front.html", points=5)
    page.goto((tmp_path / "front.html").as_uri())
    point = page.locator("figure[data-name=front] .trace:last-child .point").first
    point.scroll_into_view_if_needed()
    point.click(force=True)
    expect(page.locator("#design h2")).to_have_text(f"Trial {found.front[0].trial}", timeout=60_000)
    expect(page.locator("#design")).to_contain_text(found.front[0].walls["flange"]["layup"])


def test_a_study_has_every_plot(cli, tmp_path):
    critload.run(lightest())
    assert cli("report", "lightest", "--plots", "figures", "--plot-format", "svg").status == 0
    names = {path.stem for path in (tmp_path / "figures").glob("*.svg")}
    assert names >= {"convergence", "member", "sections", "flange", "web", "shape", "modes", "sensitivities"}


@pytest.mark.parametrize("name", [pytest.param("sandwich-box", marks=pytest.mark.slow), "graded-column", "panel-layup"])
def test_every_kind_of_member_is_drawn(name):
    assert all(
        figure.axes for figure in critload.plots(critload.run(ready(name, search={"solves": 2}), trials=2)).values()
    )


@pytest.mark.parametrize("changes", [{"load": [{"type": "axial", "value": "-1 kN"}]}, {"name": "$x^{ </script>"}])
def test_an_odd_design_still_gets_a_report(cli, tmp_path, changes):
    assert cli("report", saved(girder(changes), tmp_path), "-o", "odd.html", "--plots", "figures").status == 0
    assert "{ </script>" not in (tmp_path / "odd.html").read_text("utf-8")


@pytest.mark.parametrize("theory", ["published", "beam", "plates"])
def test_a_columns_mode_shapes_are_sine_waves(theory):
    changes = {"theory": theory, "member.depth_ratio": 1, "member.length": "8 m", "solver.modes": 2}
    column = critload.analyze(girder(changes | {"load": [{"type": "axial"}]}))
    for mode in (0, 1):
        points, moves = (array.reshape(-1, 3) for array in column.shape(mode))
        assert np.abs(moves[:, 1]) == approx(np.abs(np.sin((mode + 1) * np.pi * points[:, 0] / 8)), abs=0.02)
