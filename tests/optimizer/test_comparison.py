import pytest
from pytest import approx
from samples import girder, lightest, saved

import critload
from critload.comparison import compare

pytestmark = pytest.mark.usefixtures("no_unasked_strength")


def test_only_what_differs_is_marked_whatever_its_unit():
    first, second = girder(), girder({"member.depth": "180 mm", "member.length": "300 cm", "web.layup": "[al/0_4]s"})
    frame = compare(first, second)
    assert list(frame.columns) == ["girder (1)", "girder (2)", "differs"]
    assert {key for key in frame.index[frame["differs"]] if "." in key} == {"member.depth", "web.layup"}
    assert frame.loc["member.depth"].tolist()[:2] == approx([0.15, 0.18])
    assert frame.loc["mass"].tolist()[:2] == [critload.analyze(first).mass, critload.analyze(second).mass]


def test_studies_trials_and_files_side_by_side(cli, tmp_path):
    best, file = critload.run(lightest(), trials=80).best, saved(girder(), tmp_path)
    (found,) = cli("compare", "lightest", "lightest@3", file, "--json").objects
    assert found["values"]["trial"] == [str(best.trial), "3", None]
    assert found["values"]["mass"][:2] == approx([best.mass, critload.results("lightest")["mass"][3]])
    assert "member.depth" in found["differs"] and "member.length" not in found["differs"]
    text = cli("compare", "lightest", file).out
    assert f"150 mm ({100 * (0.15 / best.values['member.depth'] - 1):+.2f} %)" in text and "member.length" not in text
    assert "member.length" in cli("compare", "lightest", file, "--all").out
    assert "member.length,3" in cli("compare", "lightest", file, "--csv").out


@pytest.mark.parametrize(("subjects", "problem"), [(["a"], "give 2 to"), (["a", "b"], "no study named 'a'")])
def test_what_cannot_be_compared_gets_one_clear_error(cli, subjects, problem):
    done = cli("compare", *subjects)
    assert done.status == 2 and problem in done.err
