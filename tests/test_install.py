"""The package works away from its checkout."""

import json
import shutil
import subprocess
import sys
import tomllib
import venv
from pathlib import Path

import pytest


def run(*command, **options):
    return subprocess.run(list(map(str, command)), check=True, stdout=subprocess.PIPE, **options).stdout


def test_every_package_is_listed_for_the_wheel():
    root = Path(__file__).parents[1]
    listed = tomllib.loads((root / "pyproject.toml").read_text("utf-8"))["tool"]["setuptools"]
    found = {
        ".".join([name, *file.parent.relative_to(root / folder).parts])
        for name, folder in listed["package-dir"].items()
        for file in (root / folder).rglob("__init__.py")
    }
    assert set(listed["packages"]) == found


@pytest.mark.slow
def test_from_a_wheel_and_from_a_git_url(tmp_path):
    source, programs = tmp_path / "source", tmp_path / "venv" / "bin"
    shutil.copytree(Path(__file__).parents[1], source, ignore=shutil.ignore_patterns(".*", "build", "*.egg-info"))
    author = ["-c", "user.name=critload", "-c", "user.email=critload@localhost"]
    for step in (["init", "-q"], ["add", "."], [*author, "commit", "-qm", "Snapshot"]):
        run("git", *step, cwd=source)
    run(sys.executable, "-m", "pip", "wheel", "-q", "--no-deps", source)
    venv.create(programs.parent, with_pip=True)
    for number, origin in enumerate([*tmp_path.glob("*.whl"), f"git+{source.as_uri()}"]):
        run(programs / "pip", "install", "-q", origin)
        found = json.loads(run(programs / "critload", "run", "fml-layup", "--json", "--db", f"{number}.db"))
        assert found["best"]["walls"]["flange"]["layup"] == "[al/0_4]s"
        run(programs / "critload", "report", "fml-layup", "--db", f"{number}.db")
        run(programs / "pip", "uninstall", "-qy", "critload")
    assert number == 1
