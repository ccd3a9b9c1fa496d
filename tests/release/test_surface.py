"""A program written against a release keeps running: additions pass, and removals fail."""

import contextlib
import json
from pathlib import Path

import pytest
from release.databases import RELEASES
from release.surface import surface


@pytest.fixture(params=RELEASES)
def released(request):
    return json.loads((Path(__file__).parent / "data" / f"surface-{request.param}.json").read_text("utf-8"))


@pytest.fixture(scope="module")
def today(tmp_path_factory):
    with contextlib.chdir(tmp_path_factory.mktemp("surface")), pytest.MonkeyPatch.context() as patch:
        patch.delenv("CRITLOAD_DB", raising=False)
        return surface()


def test_nothing_public_has_gone(released, today):
    gone = {kind: sorted(set(facts) - set(today[kind])) for kind, facts in released.items()}
    assert not any(gone.values()), json.dumps({kind: facts for kind, facts in gone.items() if facts}, indent=1)


def test_every_call_that_was_valid_still_is(released, today):
    broken = []
    for name, before in released["signatures"].items():
        now = today["signatures"].get(name, {})
        broken += [f"{name} needs a new {key}" for key in now.keys() - before.keys() if not now[key]["optional"]]
        for key, argument in before.items():
            if key not in now:
                broken.append(f"{name} has lost {key}")
            elif argument["place"] not in (None, now[key]["place"]):
                broken.append(f"{name} has moved {key}")
            elif argument["optional"] and not now[key]["optional"]:
                broken.append(f"{name} now needs {key}")
    assert not broken
