"""Inputs that release 0.1 answered wrongly or refused. Each case's `why` has the origin of the right value."""

from pathlib import Path

import pytest
from references import table

SLOW = {"hat-bearing", "angle-strut", "panel-shear", "wide-corners", "round-tube-48-points", "strut-i-longer"}
CASES = [
    pytest.param(case, id=case["id"], marks=[pytest.mark.slow] * (case["id"] in SLOW))
    for case in table("wrong-answers.json")
]


@pytest.mark.parametrize("case", CASES)
def test_the_answer_is_right_or_its_cause_is_named(case, cli):
    for name, text in case["files"].items():
        Path(name).write_text(text, "utf-8")
    done, expected = cli(*case["args"], "--json"), case["expect"]
    if "between" in expected:
        low, high = expected["between"]
        assert done.status == 0 and low <= done.objects[0][expected["field"]] <= high
    else:
        said = done.err if done.status else " ".join(done.objects[0]["warnings"])
        assert expected["says"] in said.lower()
