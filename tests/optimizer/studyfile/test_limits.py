"""Small inputs that would cost much are refused before they do."""

import tracemalloc

import numpy as np
import pytest
from samples import girder

import critload
from critload.studyfile.tables.design_table import DesignTable

KEY = ".".join("a" * 20_000)
TEXTS = {
    "dotted key": f"{KEY} = 1",
    "dotted header": f"[{KEY}]",
    "quoted parts": ".".join(['"a"'] * 20_000) + " = 1",
    "curly quotes": ".".join(["“=”"] * 20_000) + " = 1",
    "inline key": f"x = {{ {KEY} = 1 }}",
    "after a long string": f'x = """\n"\'#""" \n{KEY} = 1',
    "many deep tables": "".join(f"[t{i}.a.a.a.a.a.a.a.a.a]\n" for i in range(20_000)),
    "nested lists": "x = " + "[" * 20_000,
    "nested json": '{"a":' * 20_000,
    "open strings": 'x = "' + '\\"' * 100_000,
    "long number": "x = 0x" + "f" * 20_000,
    "long file": "#" * 2**21,
}


def refusal(attempt):
    """The message, and the most memory in use on the way to it, in MB."""
    tracemalloc.start()
    try:
        with pytest.raises(critload.InputError) as raised:
            attempt()
        return str(raised.value), tracemalloc.get_traced_memory()[1] / 2**20
    finally:
        tracemalloc.stop()


@pytest.mark.parametrize("name", TEXTS)
def test_costly_text(name, tmp_path):
    (tmp_path / "costly.toml").write_text(TEXTS[name], "utf-8")
    load = critload.load  # imported before memory is traced
    message, megabytes = refusal(lambda: load("costly.toml"))
    assert megabytes < 50 and len(message) < 400


def test_a_dict_that_holds_one_list_many_times_over_or_itself():
    nested, endless = [0] * 100, {}
    for _ in range(5):
        nested = [nested] * 100
    endless["member"] = endless
    for document in (girder() | {"load": nested}, endless, girder() | {"load": np.zeros(10**6)}):
        with pytest.raises(critload.InputError, match=r"100,000|nested"):
            critload.load(document)


@pytest.mark.parametrize(
    ("changes", "key"),
    [
        ({"materials": {f"m{i}": {} for i in range(201)}}, "materials"),
        ({"web.layup": {"choices": [f"[al/{i / 10}_999]T" for i in range(60)]}}, "web.layup"),
        ({"web.layup": "[al/?_900]T", "web.angles": [f"{i}_900" for i in range(90)]}, "web.layup"),
        ({"stiffener": [{"count": 40, "material": "al", "thickness": "2 mm"}] * 2}, r"stiffener\[2\]"),
        ({"support": [{"at": i / 30} for i in range(1, 22)]}, "support: takes at most 20"),
        ({"web.zones": [{"to": i / 50} for i in range(1, 42)]}, "web.zones: takes at most 40"),
    ],
)
def test_a_study_past_a_limit(changes, key):
    with pytest.raises(critload.InputError, match=key):
        critload.load(girder(changes))


@pytest.mark.parametrize(
    "text", ["length" + ",x" * 99 + "\n1" * 20_001, "length" + ",x" * 1_000], ids=["rows", "columns"]
)
def test_a_sheet_past_a_limit(text):
    with pytest.raises(critload.InputError, match="over"):
        DesignTable.read(text, girder())
