"""Every public function and class documents itself in NumPy's style, and docs/api.md agrees with it."""

import dataclasses
import doctest
import inspect
import re
from pathlib import Path

import pytest

import critload
from critload import models

PAGE, RESULTS = ((Path(__file__).parents[1] / "docs" / name).read_text("utf-8") for name in ("api.md", "results.md"))
NAMES = {name: getattr(package, name) for package in (models, critload) for name in package.__all__}
METHODS = (
    "Analysis.shape",
    "Analysis.signature",
    "Analysis.to_dict",
    "Analysis.to_study",
    "Laminate.from_layup",
    "Outcome.to_dict",
    "Study.replace",
    "Study.to_dict",
    "Study.with_params",
    "Verification.to_dict",
)
PUBLIC = {name: own for name, own in NAMES.items() if callable(own)} | {
    name: getattr(NAMES[name.split(".")[0]], name.split(".")[1]) for name in METHODS
}
# A number that is a length, a load, a modulus and so on must say in what, unless its docstring says "SI".
UNIT = r"\b(SI|m²?|gravity|Pa|N|K|kg|Hz|x/L|degrees|seconds|share|ratio|power|factor|Scales|strain|unit)\b"


def sections(own):
    _, *parts = re.split(r"^(\w+)\n-{3,}\n", inspect.cleandoc(own.__doc__), flags=re.MULTILINE)
    return dict(zip(parts[::2], parts[1::2], strict=True))


def entries(text):
    """Each name that a section lists, with all that it says of it."""
    found = re.findall(r"^(\S[^:\n]*)(.*(?:\n(?:    .*|(?<=,\n)\S.*))*)", text, re.MULTILINE)
    return {name: words for names, words in found for name in re.findall(r"\w+", names)}


def parameters(own):
    if inspect.isclass(own) and issubclass(own, Exception) and "__init__" not in vars(own):
        return []
    return [name for name in inspect.signature(own).parameters if name != "self" and not name.startswith("_")]


def checks_its_input(own):
    code = getattr(own, "__post_init__", None) if dataclasses.is_dataclass(own) else own
    return inspect.isroutine(code) and re.search(
        r"\braise \w|\brequire_\w+\(|\b(load|opened)\(", inspect.getsource(code)
    )


@pytest.mark.parametrize("name", PUBLIC)
def test_it_states_its_parameters_units_result_and_errors(name):
    own = PUBLIC[name]
    found = sections(own)
    given, held = entries(found.get("Parameters", "")), entries(found.get("Attributes", ""))
    # The many fields of a result are explained once, in the manual.
    elsewhere = re.findall(r"`(\w+)`", RESULTS) if own is critload.Analysis else []
    assert set(parameters(own)) - {*given, *held, *elsewhere} == set()
    assert set(given) - set(parameters(own)) == set()
    assert [key for key, words in given.items() if words.startswith(": float") and not re.search(UNIT, words)] == []
    assert inspect.isclass(own) or ("Returns" in found) == (inspect.signature(own).return_annotation is not None)
    assert "Raises" in found or not checks_its_input(own)
    assert ">>>" in found.get("Examples", "") or name.endswith(".to_dict")


@pytest.mark.parametrize(
    "name",
    [pytest.param(name, marks=[pytest.mark.slow] * (name.split(".")[0] not in models.__all__)) for name in PUBLIC],
)
def test_its_example_works_as_written(name, request):
    text = inspect.cleandoc(PUBLIC[name].__doc__)
    if "critload.verify(" in text:
        request.getfixturevalue("calculix")
    said = []
    outcome = doctest.DocTestRunner().run(doctest.DocTestParser().get_doctest(text, {}, name, None, 0), out=said.append)
    assert not outcome.failed, "".join(said)


def test_the_page_gives_each_call_its_true_parameters():
    calls = {name: re.findall(r"\w+", given) for name, given in re.findall(r"`([\w.]+)\((.*?)\)`", PAGE)}
    assert {name for name, own in PUBLIC.items() if inspect.isroutine(own)} - set(calls) == set()
    assert {name: given for name, given in calls.items() if name != "help" and given != parameters(PUBLIC[name])} == {}
