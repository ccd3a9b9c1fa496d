"""docs/architecture.md names every sub-package, and each of its additions works from the one file that it names."""

import json
import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
from pytest import approx
from samples import changed, saved

import critload

ROOT = Path(__file__).parents[1]
PAGE = (ROOT / "docs" / "architecture.md").read_text("utf-8")
TROUGH = {
    "name": "trough",
    "theory": "beam",
    "member": {"section": "trough", "length": "3 m", "depth": {"min": "40 mm", "max": "90 mm"}, "width": "100 mm"},
    "walls": {"material": "al", "thickness": "4 mm"},
    "load": [{"type": "hoist", "value": "1 kN", "at": 0.4}],
    "goal": {"maximize": "failure_per_mass"},
}


def test_the_page_names_every_sub_package_and_no_other():
    packages = {path.parent.name for top in ("models", "optimizer") for path in (ROOT / top).glob("**/*/__init__.py")}
    folders = {path.name for path in ROOT.glob("tests/*")} | {"models", "db", "optimizer", "studies", "tests"}
    named = set(re.findall(r"`(\w+)/`", PAGE))
    assert packages - named == {"decks"}
    assert named - packages - folders == set()


@pytest.mark.slow
def test_a_new_response_load_and_shape_each_take_one_file(tmp_path):
    package = shutil.copytree(ROOT / "optimizer", tmp_path / "critload")
    for name in ("models", "db", "studies"):
        shutil.copytree(ROOT / name, package / name)
    for path, code in re.findall(r"^```py\n# (\S+)\n(.*?)^```", PAGE, re.MULTILINE | re.DOTALL):
        (package / path).write_text((package / path).read_text("utf-8") + "\n\n" + code, "utf-8")

    def extended(*arguments):
        command, environment = (
            [sys.executable, "-m", "critload", *arguments],
            os.environ | {"PYTHONPATH": str(tmp_path)},
        )
        done = subprocess.run(command, env=environment, capture_output=True, encoding="utf-8")
        assert done.returncode == 0, done.stderr
        return done.stdout

    best = json.loads(extended("run", saved(TROUGH, tmp_path), "--trials", "60", "--json"))["best"]
    low, high = -best["values"]["member.depth"] / 2, best["values"]["member.depth"] / 2
    points = {"a": [-0.05, high], "b": [-0.05, low], "c": [0.05, low], "d": [0.05, high]}
    by_hand = {
        "units": "SI",
        "member": {
            "section": "custom",
            "length": 3,
            "points": points,
            "strips": [{"through": [*points], "wall": "web"}],
        },
        "load": [
            {"type": "point", "at": 0.4, "height": "bottom"} | own
            for own in ({"value": 1000}, {"value": 100, "direction": "y"})
        ],
    }
    twin = critload.analyze(changed(TROUGH, by_hand | {"goal": {}}))
    assert best["failure_per_mass"] == approx(twin.failure_load / twin.mass, rel=1e-6)
    extended("report", "trough", "-o", "trough.html")
    report = (tmp_path / "trough.html").read_text("utf-8")
    assert "<td>hoist</td>" in report and "Failure load per mass" in report
