import json
import os
import shutil
from dataclasses import dataclass

os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

import pytest
from hypothesis import HealthCheck, settings
from processes import Postgres, require

from critload import analysis
from critload.cli.app import invoke

settings.register_profile(
    "quick", max_examples=40, derandomize=True, deadline=None, database=None, suppress_health_check=list(HealthCheck)
)
settings.load_profile("quick")


@pytest.fixture(autouse=True)
def _own_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for name in ("CRITLOAD_DB", "CRITLOAD_TOKEN"):
        monkeypatch.delenv(name, raising=False)


@pytest.fixture
def no_unasked_strength(monkeypatch):
    """Results of shell models get a strength only if their study asks for one.

    That nonlinear run is most of what a small search costs, so tests that never read it go without.
    """
    usual = analysis._spared

    def spared(study, brief):
        return usual(study, brief) | (set() if study.theory == "beam" else {"strength"} - study.work)

    monkeypatch.setattr(analysis, "_spared", spared)


@dataclass
class Finished:
    status: int
    out: str
    err: str

    @property
    def objects(self):
        return [json.loads(line) for line in self.out.splitlines()]


@pytest.fixture
def cli(capsys):
    """Runs a command line in this process."""

    def run(*arguments):
        capsys.readouterr()
        return Finished(invoke(list(map(str, arguments))), *capsys.readouterr())

    return run


@pytest.fixture(scope="session")
def postgres():
    cluster = Postgres()
    yield cluster
    cluster.remove()


@pytest.fixture(params=["sqlite", "postgres"])
def db(request, tmp_path):
    """An empty database of each kind."""
    if request.param == "sqlite":
        return f"sqlite:///{tmp_path / 'studies.db'}"
    return request.getfixturevalue("postgres").new_database()


@pytest.fixture
def calculix():
    require(shutil.which("ccx"), "CalculiX")


@pytest.fixture(scope="session")
def browser():
    from playwright.sync_api import sync_playwright

    program = require(shutil.which("chromium") or shutil.which("chromium-browser"), "Chromium")
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(
            executable_path=program,
            chromium_sandbox=os.geteuid() != 0,
            args=["--use-angle=swiftshader", "--enable-unsafe-swiftshader"],
        )


@pytest.fixture
def page(browser):
    """A browser tab. The test fails if it logs an error, or asks for anything beyond this machine."""
    tab, faults = browser.new_page(), []
    tab.set_default_timeout(90_000)
    tab.on("console", lambda message: message.type == "error" and faults.append(message.text))
    tab.on("pageerror", lambda error: faults.append(str(error)))
    local = ("http://127.0.0.1:", "file:", "blob:", "data:")
    tab.route(lambda url: not url.startswith(local), lambda route: (faults.append(route.request.url), route.abort()))
    yield tab
    tab.close()
    assert not faults
