import csv
import io
import tomllib

import pytest
from pytest import approx
from references import ready
from samples import girder, lightest, saved

import critload
from critload.exporting.tables import csv_text

pytestmark = pytest.mark.usefixtures("no_unasked_strength")


@pytest.mark.parametrize(
    "name",
    [
        "light-girder",
        pytest.param("glare-girder", marks=pytest.mark.slow),
        pytest.param("sandwich-box", marks=pytest.mark.slow),
        "graded-column",
        "panel-layup",
    ],
)
def test_an_exported_study_file_is_the_same_design(cli, name):
    critload.run(ready(name, search={"solves": 2}), trials=6)
    for trial in (0, 5):
        (stored,) = cli("analyze", "--json", write(cli, name, trial)).objects
        assert stored["mass"] == approx(critload.results(name)["mass"][trial], rel=1e-9, abs=0)
    assert critload.analyze(write(cli, name, 0)).critical_load == approx(
        critload.results(name)["critical_load"][0], rel=1e-3, abs=0
    )


def write(cli, name, trial):
    assert cli("export", name, "--trial", trial, "-o", "design.toml").status == 0
    return "design.toml"


def test_a_ply_table(cli, tmp_path):
    rows = list(csv.DictReader(io.StringIO(cli("export", saved(girder(), tmp_path), "--format", "plies").out)))
    web = [row for row in rows if row["wall"] == "web"]
    assert [float(row["angle"]) for row in web[1:3]] == [45, -45]
    assert sum(float(row["thickness"]) for row in web) == approx(0.003)


def test_a_users_text_stays_text(cli, tmp_path):
    name = '*INCLUDE, "x" =1'
    study = lightest({"name": name, "materials": {name: {"E": "70 GPa", "nu": 0.3, "density": "2.7 g/cm3"}}})
    critload.run(study | {"web": {"material": name, "thickness": "3 mm"}}, trials=5)
    assert "INCLUDE" not in cli("export", name, "--format", "calculix").out
    assert tomllib.loads(cli("export", name).out)["web"]["material"] == name


@pytest.mark.parametrize("text", ["=1+1", "+A1", "-A1", "@A1", "\t=1", " =1", "-1+1"])
def test_no_cell_is_a_formula(text):
    assert next(csv.reader([csv_text([[text, -1.5, "-45"]])])) == [f"'{text}", "-1.5", "-45"]


def test_verify_without_calculix_says_what_to_install(cli, tmp_path, monkeypatch):
    monkeypatch.setenv("PATH", str(tmp_path))
    done = cli("verify", saved(girder(), tmp_path))
    assert done.status == 1 and "calculix-ccx" in done.err


@pytest.mark.slow
def test_verify_sees_through_a_rigid_section(cli, tmp_path, calculix):
    thin = {"member.length": "0.8 m", "web.thickness": "1 mm"}
    for theory, holds in (("plates", True), ("beam", False)):
        file = saved(girder(thin | {"theory": theory}), tmp_path)
        done = cli("verify", file, "--mesh", 6, "--json")
        assert done.objects[0]["holds"] is holds and "can overstate" in done.err


MEMBERS = {
    "fixed": {"member.supports": "fixed"},
    "propped": {"member.supports": "fixed-pinned", "load": [{"type": "point", "at": 0.3, "height": "bottom"}]},
    "braced": {"brace": [{"at": 0.4, "height": "top"}, {"type": "torsional", "at": 0.7, "stiffness": "200 N*m"}]},
    "haunched": {"member.depth_ratio": 1, "member.depth": ["100 mm", "180 mm", "100 mm"]},
    "moments": {"load": [{"type": "moment", "ratio": -0.5}, {"type": "self-weight"}]},
    "eccentric": {"load": [{"type": "axial", "eccentricity": ["top", "centroid"]}]},
    "unsymmetric": {"flange.layup": "[al/0/30/90]T", "web.layup": "[45/al/0]T", "web.thickness": "1.5 mm"},
    "box": {"member.section": "box", "web.thickness": "1 mm", "member.supports": "cantilever"},
    "graded": {"member.grading": {"start": "alumina", "end": "aluminium", "index": 0.5}}
    | {wall: {"thickness": "3 mm"} for wall in ("flange", "web")},
}


@pytest.mark.slow
@pytest.mark.parametrize("kind", MEMBERS)
def test_plates_and_calculix_agree(cli, tmp_path, calculix, kind):
    file = saved(girder(MEMBERS[kind] | {"theory": "plates"}), tmp_path)
    assert cli("verify", file, "--mesh", 8, "--json").objects[0]["ratio"] == approx(1, abs=0.05)


BRACES = [{"height": height} for height in ("top", "centroid", "bottom")] + [{"type": "torsional"}]
BRACES += [{"height": "top", "stiffness": "20 kN/m"}, {"type": "torsional", "stiffness": "200 N*m"}]


@pytest.mark.slow
@pytest.mark.parametrize("brace", BRACES, ids=str)
def test_every_kind_of_brace_reaches_the_deck(cli, tmp_path, calculix, brace):
    file = saved(girder({"theory": "plates", "brace": [brace | {"at": 0.4}]}), tmp_path)
    assert cli("verify", file, "--mesh", 3, "--json").objects[0]["ratio"] == approx(1, abs=0.02)
