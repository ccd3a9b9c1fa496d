"""A kind of load is one class, made of primitives."""

import re
import subprocess
import sys
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pytest
from members import shaped
from pytest import approx

from critload.exporting.decks.model import ShellModel
from critload.models import SUPPORTS, Axial, Design, Distributed, EndMoments, Point, Profile, Responses, SelfWeight, Tip
from critload.models.loads import Actions, Load, Moving
from critload.models.loads.actions import PointForce, Thrust


@dataclass(frozen=True, eq=False)
class Strut(Load):
    """A kind that no solver has heard of: two wheels and a thrust."""

    value: float = 1.0

    def actions(self):
        wheels = tuple(PointForce(self.value, at, 0.1, height="top") for at in (0.3, 0.6))
        return Actions(points=wheels, thrusts=(Thrust(2 * self.value),))


TYPED = (Point(1e3, 0.3, "top", bearing=0.1), Point(1e3, 0.6, "top", bearing=0.1), Axial(2e3))


@pytest.mark.parametrize("theory", ["beam", "plates"])
def test_a_new_kind_needs_no_change_to_the_solvers(theory):
    new, typed = (Responses(Design(shaped("C"), loads, theory)) for loads in ((Strut(1e3),), TYPED))
    for name in ("load_factor", "deflection", "estimated_factor"):
        assert getattr(new, name) == approx(getattr(typed, name), rel=1e-8)


def test_a_new_kind_needs_no_change_to_the_decks():
    new, typed = (ShellModel.of(Design(shaped("C"), loads), "", 2).scaled.forces for loads in ((Strut(1e3),), TYPED))
    assert np.abs(typed).max() > 0
    assert new == approx(typed)


USE_OF_A_HOIST = """
import json, pathlib, sys
from critload.models.loads import span_loads
exec(sys.argv[1], vars(span_loads))

import critload
from critload.studyfile.schema.document import json_schema

study = {"member": {"length": "2 m", "depth": "100 mm", "width": "60 mm"}}
study["walls"] = {"material": "Al 2024-T3", "thickness": "4 mm"}
point = {"type": "point", "at": "L/4", "height": "bottom"}
typed = [point | {"value": "2 kN"}, point | {"value": "0.2 kN", "direction": "y"}]
for theory in ("plates", "beam"):
    new, old = (
        critload.analyze(study | {"theory": theory, "load": loads})
        for loads in ([{"type": "hoist", "value": "2 kN", "at": "L/4"}], typed)
    )
    assert abs(new.critical_load / old.critical_load - 1) < 1e-6 and abs(new.strength / old.strength - 1) < 1e-6
critload.report(new, "report.html")
assert "hoist" in pathlib.Path("report.html").read_text("utf-8")
assert "A hanging weight that sways." in json.dumps(json_schema())
"""


@pytest.mark.slow
def test_the_manuals_new_kind_reaches_the_study_file_the_report_and_the_form(tmp_path):
    """In a process of its own, since the study file's schema is made once."""
    page = (Path(__file__).parents[2] / "docs" / "architecture.md").read_text("utf-8")
    example = re.search(r"## Adding a kind of load.*?```py\n(.*?)```", page, re.DOTALL)[1]
    done = subprocess.run([sys.executable, "-c", USE_OF_A_HOIST, example], cwd=tmp_path, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr


@pytest.mark.parametrize(
    "load",
    [
        Distributed(Profile((1.0, 3.0, 2.0)), "top", end=0.8),
        Point(2.0, 0.7, bearing=0.1),
        Moving(Point(2.0), (0.0, 0.4)),
        SelfWeight(),
        EndMoments(1.0, -2.0),
        Axial(3.0, ("top", "top")),
        Tip((-1.0, 0.1, -2.0)),
    ],
    ids=lambda load: type(load).__name__,
)
def test_a_load_three_times_as_large_has_a_third_of_the_factor(load):
    member = shaped("I", supports=SUPPORTS["cantilever"])
    once, thrice = (Responses(Design(member, (own,), "beam")) for own in (load, load.times(3.0)))
    assert 3 * thrice.load_factor == approx(once.load_factor)
    assert thrice.critical_load == approx(once.critical_load)
