"""What a release stored opens whole in every later one, and resumes."""

from pathlib import Path

import pandas as pd
import pytest
from processes import served, wait_for
from release.databases import RELEASES, STORED, restored, trial_rows
from samples import optuna_trials, saved

import critload
from critload.db.store import Store
from critload.frames import trial_frames
from critload.stored import opened

# These follow from today's mechanics, and not from what was stored.
_JUDGED = ["optimal", "outdated"]
_QUICK = ["evolving", "nsga2"]


def is_a_slip(name):
    """A study with a slip in its input, which a later release may refuse unless it is stored."""
    return name.startswith("slip-")


def assert_opens_whole(db, release, names):
    held = STORED[release]
    with Store(restored(db, release)) as store:
        assert {entry.name: entry.state for entry in store.entries()} == {name: held[name]["state"] for name in held}
    for name in names:
        before = pd.DataFrame(**held[name]["table"]).drop(columns=_JUDGED, errors="ignore")
        with opened(name, db) as stored:
            now = pd.concat(trial_frames(stored), ignore_index=True)[before.columns]
        numbers = [column for column in before if before[column].dtype.kind in "if" or now[column].dtype.kind == "f"]
        finite = now[numbers].astype(float).replace([float("inf"), -float("inf")], float("nan"))  # as JSON has them
        assert finite.to_numpy() == pytest.approx(before[numbers].to_numpy(float), rel=1e-9, nan_ok=True), name
        assert now.drop(columns=numbers).to_numpy().tolist() == before.drop(columns=numbers).to_numpy().tolist(), name


def assert_resumes(db, release, names):
    before = trial_rows(restored(db, release))
    for name in names:
        held = STORED[release][name]
        total = len(held["table"]["data"]) + 60
        found = critload.run(held["file"], db, trials=total)
        assert found.best or found.front, name
        assert found.stopped in ("proven", "tolerance", "settled") or found.trials == total, name
        assert [trial[0] for trial in optuna_trials(name, db)] == list(range(found.trials)), name
    assert before < trial_rows(db)


@pytest.mark.parametrize("release", RELEASES)
def test_studies_open_whole(db, release):
    # After a correction, opening a study by `plates` solves its best designs again.
    quick = [name for name, held in STORED[release].items() if held["file"].get("theory", "plates") != "plates"]
    assert_opens_whole(db, release, quick)


@pytest.mark.parametrize("release", RELEASES)
def test_studies_resume_and_keep_their_trials(db, release):
    assert_resumes(db, release, _QUICK)


@pytest.mark.slow
@pytest.mark.parametrize("release", RELEASES)
def test_every_study_opens_whole(db, release):
    assert_opens_whole(db, release, STORED[release])


@pytest.mark.slow
@pytest.mark.parametrize("release", RELEASES)
def test_every_study_resumes_and_keeps_its_trials(release, tmp_path):
    names = [name for name in STORED[release] if name != "queued" and not is_a_slip(name)]
    assert_resumes(f"sqlite:///{tmp_path / 'studies.db'}", release, names)


@pytest.mark.slow
@pytest.mark.parametrize("release", RELEASES)
def test_the_service_takes_up_a_queued_study(db, release):
    with served(restored(db, release)) as client:
        wait_for(lambda: client.get("/api/studies/queued").json()["state"] not in ("queued", "running"))
        found = client.get("/api/studies/queued").json()
    assert (found["state"], found["trials"]) == ("finished", 40) and found["best"]


@pytest.mark.slow
@pytest.mark.parametrize(
    ("release", "name"), [(release, name) for release in RELEASES for name in STORED[release] if is_a_slip(name)]
)
def test_a_study_with_a_slip_that_was_accepted_then_still_has_its_results_and_report(release, name, cli):
    restored("sqlite:///critload.db", release)
    done = cli("results", name, "--json")
    assert done.status in (0, 3), done.err
    assert done.objects[0]["trials"] == len(STORED[release][name]["table"]["data"])
    done = cli("report", name, "-o", "report.html")
    assert done.status == 0, done.err
    assert name in Path("report.html").read_text("utf-8")


@pytest.mark.slow
@pytest.mark.parametrize(
    ("release", "name"), [(release, name) for release in RELEASES for name in STORED[release] if is_a_slip(name)]
)
def test_a_study_with_a_slip_resumes_with_a_warning_and_under_its_own_name_only(release, name, tmp_path, cli):
    restored("sqlite:///critload.db", release)
    file, before = STORED[release][name]["file"], len(STORED[release][name]["table"]["data"])
    done = cli("run", saved(file, tmp_path), "--trials", before + 2, "--json")
    assert done.status in (0, 3), done.err
    (found,) = done.objects
    assert found["trials"] == before + 2 or found["stopped"] in ("proven", "impossible")
    try:
        said = critload.load(file).warnings[0]
    except critload.InputError as refusal:
        said = refusal.key
        assert cli("run", saved(file | {"name": "new"}, tmp_path)).status == 2
    assert said in done.err
