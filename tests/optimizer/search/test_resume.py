"""Whatever stops a search, what it stores in the end equals an unbroken run."""

import os
import signal
import sys
import time
from functools import partial

import psutil
import pytest
from processes import free_port, started, wait_for
from samples import assert_as_unbroken, front, girder, lightest, saved, stored_count

import critload
from critload.search.evaluation import evaluator as workers

pytestmark = pytest.mark.skipif(os.name != "posix", reason="needs POSIX signals and limits")

SCREENED = {"theory": "plates", "search.solves": 4, "search.trials": 200}
STRATEGIES = {
    "evolving": lightest(),
    "evolving-front": front(),
    "screening": lightest(SCREENED),
    "screening-front": front(SCREENED),
    "tpe": lightest({"search.sampler": "tpe", "search.trials": 45}),
    "nsga2": front({"search.sampler": "nsga2", "search.trials": 170}),
    "cmaes": lightest({"search.sampler": "cmaes", "search.trials": 90}),
    "random": lightest({"search.sampler": "random"}),
}
LONG = front({"search.trials": 2500})


@pytest.mark.parametrize("kind", [pytest.param(k, marks=[pytest.mark.slow] * ("screening" in k)) for k in STRATEGIES])
def test_extending_in_steps_gives_the_same_trials(kind, tmp_path):
    study = STRATEGIES[kind]
    total = study["search"]["trials"]
    for trials in (1, total // 3, total // 3 + 1, 3 * total // 4, total):
        assert critload.run(study, trials=trials).trials == trials
    assert_as_unbroken(study, None, tmp_path)


def test_an_enumeration_stopped_by_time_goes_on_to_its_proof(tmp_path):
    study = girder({"flange.layup": "[al/?_3]s", "web.layup": "[al/?_2]s", "search.trials": 2000})
    assert critload.run(study, time=1e-9).stopped == "time"
    assert critload.run(study).proven
    assert_as_unbroken(study, None, tmp_path)


@pytest.mark.slow
def test_the_number_of_cores_does_not_matter(tmp_path, monkeypatch):
    study = STRATEGIES["screening"]
    monkeypatch.setattr(workers, "_cores", lambda: 3)
    critload.run(study, trials=100)
    monkeypatch.setattr(workers, "_cores", lambda: 1)
    assert_as_unbroken(study, None, tmp_path, trials=100)


@pytest.mark.slow
def test_sigkill_at_any_moment(db, tmp_path):
    for delay in (0.0, 0.013, 0.041):
        before = stored_count("front", db)
        with started("run", saved(LONG, tmp_path), "--db", db):
            wait_for(lambda before=before: stored_count("front", db) > before)
            time.sleep(delay)
    assert stored_count("front", db) < 2500
    wait_for(lambda: critload.outcome("front", db).state == "paused")
    critload.run(LONG, db)
    assert_as_unbroken(LONG, db, tmp_path)


@pytest.mark.slow
def test_ctrl_c_says_how_to_go_on_and_leaves_no_process(tmp_path):
    study = lightest(SCREENED | {"search.trials": 400})
    # A test run in the background would pass on its own deafness to SIGINT.
    listening = partial(signal.signal, signal.SIGINT, signal.SIG_DFL)
    with started("run", saved(study, tmp_path), start_new_session=True, preexec_fn=listening) as runner:
        wait_for(lambda: stored_count("lightest", None))
        children = psutil.Process(runner.pid).children(recursive=True)
        os.killpg(runner.pid, signal.SIGINT)
        assert runner.wait() == 1
        assert "to resume" in runner.log.read_text() and "Traceback" not in runner.log.read_text()
    wait_for(lambda: not any(map(is_alive, children)))
    critload.run(study)
    assert_as_unbroken(study, None, tmp_path)


def is_alive(process):
    try:
        return process.status() != psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return False


def solvers_under(parent):
    children = psutil.Process(parent.pid).children(recursive=True)
    return [child for child in children if "resource_tracker" not in " ".join(child.cmdline())]


@pytest.mark.slow
@pytest.mark.parametrize("options", [[], ["--workers", 2]], ids=["pool", "dask"])
def test_a_killed_worker(options, tmp_path):
    study = lightest(SCREENED | {"search.trials": 400})
    with started("run", saved(study, tmp_path), *options) as runner:
        wait_for(lambda: stored_count("lightest", None))
        for worker in solvers_under(runner)[:1]:
            worker.kill()
        assert runner.wait() == 0, runner.log.read_text()
    assert_as_unbroken(study, None, tmp_path)


def test_a_cluster_gives_the_same_trials(tmp_path):
    from distributed import LocalCluster

    options = {"scheduler_kwargs": {"dashboard_address": "127.0.0.1:0"}, "dashboard_address": None}
    with LocalCluster(n_workers=1, threads_per_worker=2, host="127.0.0.1", **options) as cluster:
        critload.run(front(), scheduler=cluster.scheduler_address)
    assert_as_unbroken(front(), None, tmp_path)


def test_a_scheduler_with_no_worker_is_waited_for_aloud_and_within_the_time(cli, caplog, tmp_path):
    from distributed import LocalCluster

    options = {"scheduler_kwargs": {"dashboard_address": "127.0.0.1:0"}, "dashboard_address": None}
    with LocalCluster(n_workers=0, host="127.0.0.1", **options) as cluster:
        command = ("run", saved(lightest(), tmp_path), "--scheduler", cluster.scheduler_address, "--time", "0.1s")
        done = cli(*command)
        assert done.status == 1 and "had no worker" in done.err and "Waiting for a worker" in caplog.text
        critload.run(lightest(), trials=32)
        (found,) = cli(*command, "--json").objects
    assert (found["stopped"], found["trials"]) == ("time", 32)
    critload.run(lightest())
    assert_as_unbroken(lightest(), None, tmp_path)


# As on Windows, where getppid goes on naming a parent that has died.
FOLLOWER = """
import os, sys, time
from critload.search.evaluation.pool import follow
os.getppid = lambda: int(sys.argv[1])
follow(int(sys.argv[1]))
print("following", flush=True)
time.sleep(600)
"""


def test_a_worker_ends_with_its_parent_whatever_getppid_says():
    python = [sys.executable, "-c"]
    with (
        started("import time; time.sleep(600)", command=python) as parent,
        started(FOLLOWER, parent.pid, command=python) as worker,
    ):
        wait_for(worker.log.read_text)
        time.sleep(0.5)
        assert worker.poll() is None
        parent.kill()
        assert worker.wait(20) == 1


@pytest.mark.slow
def test_a_scheduler_that_is_not_there(cli):
    done = cli("run", "fml-layup", "--scheduler", f"tcp://127.0.0.1:{free_port()}")
    assert done.status == 1 and "check --scheduler" in done.err


@pytest.mark.slow
def test_a_postgresql_crash_is_ridden_out(postgres, tmp_path):
    db = postgres.new_database()
    with started("run", saved(LONG, tmp_path), "--db", db) as runner:
        wait_for(lambda: stored_count("front", db))
        postgres.crash()
        was_running = runner.poll() is None
        postgres.start()
        assert was_running and runner.wait() == 0, runner.log.read_text()
    assert_as_unbroken(LONG, db, tmp_path)


@pytest.mark.slow
def test_a_full_disk_gets_a_clear_error(tmp_path):
    import resource

    def cramp():
        resource.setrlimit(resource.RLIMIT_FSIZE, (1_500_000, 1_500_000))

    with started("run", saved(LONG, tmp_path), preexec_fn=cramp) as runner:
        assert runner.wait() == 1
        assert "has room, then run again" in runner.log.read_text() and "Traceback" not in runner.log.read_text()
    assert 0 < stored_count("front", None) < 2500
    critload.run(LONG)
    assert_as_unbroken(LONG, None, tmp_path)


def test_a_read_only_database_can_be_read_but_not_run(cli, tmp_path):
    critload.run(lightest(), trials=50)
    # File permissions would not stop root.
    read_only = f"sqlite:///file:{tmp_path}/critload.db?mode=ro&uri=true"
    done = cli("run", saved(lightest(), tmp_path), "--db", read_only)
    assert done.status == 1 and "is writable" in done.err
    assert cli("results", "lightest", "--db", read_only, "--json").objects[0]["trials"] == 50
    critload.run(lightest())
    assert_as_unbroken(lightest(), None, tmp_path)
