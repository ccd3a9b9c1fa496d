import csv
import io
import subprocess
import sys

import pytest
from pytest import approx
from samples import front, girder, lightest, saved

import critload
from critload.studyfile.study import ready_studies


def test_example_lists_writes_and_never_overwrites(cli, tmp_path):
    assert [line.split()[0] for line in cli("example").out.splitlines()] == list(ready_studies())
    assert cli("example", "fml-layup").status == 0
    assert critload.load("fml-layup.toml").name == "fml-layup"
    (tmp_path / "fml-layup.toml").write_text("mine")
    assert cli("example", "fml-layup").status == 2
    assert (tmp_path / "fml-layup.toml").read_text() == "mine"


def test_analyze_prints_one_object_a_file_in_si(cli, tmp_path):
    files = [saved(girder({"theory": theory}), tmp_path, f"{theory}.toml") for theory in ("published", "plates")]
    first, second = cli("analyse", *files, "--json").objects
    assert (first["theory"], second["theory"]) == ("published", "plates")
    assert second["critical_load"] == approx(1000 * second["load_factor"]) == second["by_mode"][second["mode"]]
    assert second["member"]["depth"] == 0.15 and second["warnings"] == []
    assert second["walls"]["web"]["plies"][1] == {"material": "glass", "angle": 45, "thickness": approx(0.000225)}
    assert second["mass"] == approx(3 * (2 * 0.08 * 0.004 + 0.135 * 0.003) * (0.4 * 2780 + 0.6 * 1800), rel=1e-4)


def test_analyze_refuses_a_range(cli, tmp_path):
    done = cli("analyze", saved(lightest(), tmp_path))
    assert done.status == 2 and "member.depth" in done.err and "critload run" in done.err


def test_the_answer_reads_in_the_files_own_units(cli, tmp_path):
    study = lightest({"member.depth": {"min": "4 in", "max": "10 in"}, "limits.critical_load.min": "70 lbf/ft"})
    text = cli("run", saved(study, tmp_path)).out
    for expected in ("lbf/ft", " lb\n", " in", "[al/", "lateral-torsional"):
        assert expected in text
    assert cli("results", "lightest").out == text


def test_run_results_list_and_delete(cli, tmp_path):
    file = saved(front({"name": "[bold]=1"}), tmp_path)
    (first,), (more,) = (cli("run", file, "--json", "--trials", trials).objects for trials in (50, 120))
    assert (first["trials"], more["trials"], more["best"]) == (50, 120, None) and len(more["front"]) > 2
    assert cli("run", file, "--json", "--trials", 60).objects == cli("results", file, "--json").objects == [more]
    assert len(list(csv.DictReader(io.StringIO(cli("results", "[bold]=1", "--csv").out)))) == 120
    assert cli("list").out.splitlines()[1].split() == ["[bold]=1", "finished", "120"]
    assert cli("delete", "[bold]=1", "--yes").status == 0
    assert cli("list", "--json").objects == []


def test_with_nothing_feasible_it_shows_the_nearest_and_exits_3(cli, tmp_path):
    file = saved(lightest({"limits.critical_load.min": "900 kN/m"}), tmp_path)
    done = cli("run", file)
    assert done.status == 3 and "nearest" in done.out and "900 kN/m" in done.out
    (found,) = cli("results", "lightest", "--json").objects
    assert found["best"] is None and not found["nearest"]["limits"]["critical_load.min"]["met"]


@pytest.mark.parametrize("name", ["fml-sweep", "graded-sweep"])
def test_the_ready_sweeps(cli, tmp_path, name):
    rows = list(csv.DictReader(io.StringIO(cli("sweep", name, "--points", 3, "--csv").out)))
    assert len(rows) == 27 and all(float(row["critical_load"]) > 0 for row in rows)
    assert (tmp_path / f"{name}.png").read_bytes().startswith(b"\x89PNG")


def test_a_sweep_agrees_with_analyze():
    table = critload.sweep(girder({"member.length": {"min": "2 m", "max": "4 m"}}), points=3)
    assert list(table["member.length"]) == [2, 3, 4]
    assert table["critical_load"][1] == approx(critload.analyze(girder()).critical_load)


def test_help_has_examples_and_completion(cli):
    assert "--install-completion" in cli("--help").out
    for command in ("analyze", "run", "sweep", "results", "report", "export", "verify", "serve"):
        assert f"critload {command} " in cli(command, "--help").out.partition("Examples:")[2]


@pytest.mark.parametrize(
    ("arguments", "unwanted"),
    [(["--help"], {"numpy", "scipy", "pandas", "optuna"}), (["analyze", "study.toml"], {"pandas", "optuna"})],
)
def test_commands_import_only_what_they_need(arguments, unwanted, tmp_path):
    saved(girder({"theory": "plates"}), tmp_path)
    command = [sys.executable, "-X", "importtime", "-m", "critload", *arguments]
    log = subprocess.run(command, capture_output=True, text=True, check=True).stderr
    imported = {line.rpartition("|")[2].strip() for line in log.splitlines()}
    assert "typer" in imported and not imported & unwanted
