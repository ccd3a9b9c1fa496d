"""Small studies as dicts, and ways to compare what they store."""

import copy

import optuna
import tomli_w

import critload
from critload.db.store import Store
from critload.studyfile.parsing.key_paths import assign, path_of

FREE_FLANGE = {"layup": "[al/?_4]s", "thickness": {"min": "2 mm", "max": "6 mm"}, "rules": {"balanced": True}}


def changed(study, changes):
    """A copy with each dotted key set."""
    study = copy.deepcopy(study)
    for key, value in changes.items():
        assign(study, path_of(key), copy.deepcopy(value))
    return study


def girder(changes=None):
    """One fixed design."""
    study = {
        "name": "girder",
        "theory": "beam",
        "member": {"section": "I", "length": "3 m", "depth": "150 mm", "width": "80 mm", "depth_ratio": 0.8},
        "flange": {"layup": "[al/0_4]s", "fiber": "glass", "thickness": "4 mm", "metal_fraction": 0.4},
        "web": {"layup": "[al/(±45)2]s", "fiber": "glass", "thickness": "3 mm", "metal_fraction": 0.4},
        "load": [{"type": "distributed", "height": "top", "value": "1 kN/m"}],
    }
    return changed(study, changes or {})


def lightest(changes=None):
    """A mixed search with one goal and a limit."""
    search = {f"flange.{key}": value for key, value in FREE_FLANGE.items()} | {
        "name": "lightest",
        "member.depth": {"min": "100 mm", "max": "250 mm"},
        "web.metal_fraction": {"min": 0.1, "max": 0.6},
        "goal": {"minimize": "mass"},
        "limits": {"critical_load": {"min": "1 kN/m"}},
        "search": {"trials": 300, "seed": 3},
    }
    return changed(girder(search), changes or {})


def front(changes=None):
    return changed(lightest({"name": "front", "limits": {}, "goal.maximize": "critical_load"}), changes or {})


def saved(study, folder, name="study.toml"):
    path = folder / name
    path.write_text(tomli_w.dumps(study), "utf-8")
    return path


def stored_count(name, db):
    with Store(db) as store:
        entry = store.find(name)
        return entry.trials if entry else 0


def optuna_study(name, db):
    with Store(db) as store:
        return optuna.load_study(study_name=name, storage=store.database.url.render_as_string(hide_password=False))


def optuna_trials(name, db):
    """As plain Optuna reads them."""
    return [(t.number, t.state, t.params, t.values, t.constraints) for t in optuna_study(name, db).trials]


def assert_as_unbroken(study, db, folder, trials=None):
    """The stored trials are exactly those of one run from start to end."""
    name, unbroken = study["name"], folder / "unbroken.db"
    critload.run(study, unbroken, trials=trials)
    assert critload.results(name, db).equals(critload.results(name, unbroken))
    assert optuna_trials(name, db) == optuna_trials(name, unbroken)
