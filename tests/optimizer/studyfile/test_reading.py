"""Files as people save and type them, and files that are wrong."""

import json
import tomllib

import jsonschema
import numpy as np
import pytest
import tomli_w
from hypothesis import given, settings
from hypothesis import strategies as st
from samples import changed, girder, lightest, saved

import critload
from critload.studyfile.schema.document import json_schema, key_of, leaves
from critload.studyfile.serialization.writer import differences, document_of
from critload.studyfile.study import Study, ready_studies

pytestmark = pytest.mark.usefixtures("no_unasked_strength")

CLEAN = tomli_w.dumps(girder())


@pytest.mark.parametrize("ending", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize(
    "encoding", ["utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "cp1252", "cp1251", "cp932", "gbk", "cp949"]
)
@pytest.mark.parametrize("text", [CLEAN, json.dumps(girder(), indent=1, ensure_ascii=False)], ids=["toml", "json"])
def test_encodings_and_line_ends(text, encoding, ending, tmp_path):
    (tmp_path / "saved.txt").write_bytes(text.replace("\n", ending).encode(encoding))
    assert critload.analyze("saved.txt") == critload.analyze(girder())


@pytest.mark.parametrize(
    ("clean", "typed"),
    [
        ("fiber", "Fibre"),
        ('name = "girder"', '```toml\nname = "girder"'),
        ("[member]", "[MEMBER]"),
        ("depth_ratio", "Depth-Ratio"),
        ('"I"', '"i"'),
        ('"glass"', '"Glass"'),
        ('"top"', '" TOP "'),
        ('"distributed"', '"Distributed"'),
        ("0.4", '"40 %"'),
        ("0.8", "0,8"),
        (" = ", "\u00a0=\u00a0"),
        ('"3 m"', "“3\u00a0m”"),
        ("(±45)2", "(+-45°)₂"),
        ('"150 mm"', '"15,0 cm"'),
    ],
)
def test_typed_forms(clean, typed, tmp_path):
    assert clean in CLEAN
    (tmp_path / "typed.toml").write_text(CLEAN.replace(clean, typed), "utf-8")
    assert critload.analyze("typed.toml") == critload.analyze(girder())


def test_letters_in_a_code_page_get_a_warning(tmp_path, caplog):
    (tmp_path / "saved.toml").write_bytes(CLEAN.replace("girder", "Träger").encode("cp1252"))
    assert critload.load("saved.toml").name == "Träger" and "not UTF-8" in caplog.text


def test_one_letter_of_a_code_page_in_a_utf_8_file(tmp_path):
    (tmp_path / "saved.toml").write_bytes(CLEAN.encode().replace(b"girder", "Träger".encode("cp1252")))
    assert critload.analyze("saved.toml") == critload.analyze(girder({"name": "Träger"}))


def test_bare_numbers_are_si_when_the_file_says_so():
    bare = girder({"units": "SI", "member.length": 3, "flange.thickness": 0.004, "load[1].value": 1000})
    assert critload.analyze(bare) == critload.analyze(girder())


@pytest.mark.parametrize(
    ("changes", "key", "mend"),
    [
        ({"member.length": "3 kg"}, "member.length", "a length"),
        ({"member.length": 3}, "member.length", "no unit"),
        ({"member.depth": "1,200 mm"}, "member.depth", "ambiguous"),
        ({"web.thickness": "-3 mm"}, "web.thickness", "greater than zero"),
        ({"web.metal_fraction": 20}, "web.metal_fraction", "20 %"),
        ({"materials.al.nu": 0.7}, "materials.al.nu", "0.5"),
        ({"materials.glass.nu12": 3}, "materials.glass.nu12", "impossible"),
        ({"materials.mine.E": "1 GPa"}, "materials.mine.nu", "missing"),
        ({"flange.layup": "[al/0_4"}, "flange.layup", "closing"),
        ({"flange.layup": "[unobtainium/0]s"}, "flange.layup", "not a material"),
        ({"flange.fiber": "glas"}, "flange.fiber", "did you mean 'glass'"),
        ({"member.lenght": "3 m"}, "member.lenght", "did you mean 'length'"),
        ({"member.width": {"min": "2 m", "max": "1 m"}}, "member.width", "swap"),
        ({"member.supports": {"start": "fork", "end": "free"}}, "member.supports", "free to move"),
        ({"load[1].type": "wind"}, "load[1].type", "distributed"),
        ({"load[1].value": "1 kN"}, "load[1].value", "force per length"),
        ({"load[1].value": "0 kN/m"}, "load", "give it a size"),
        ({"limits.mass.max": "3 m"}, "limits.mass.max", "a mass"),
        ({"goal.minimize": "cost"}, "materials.al.cost", "price"),
        ({"theory": "published", "member.supports": "fixed"}, "theory", "plates"),
        ({"web.layup": "[al/?]s", "web.angles": [45], "web.rules.balanced": True}, "web.rules", ""),
        ({"web.layup": "[al/?_6]s", "web.angles": [0], "web.rules.max_contiguous": 4}, "web.rules", ""),
        ({"search.sampler": "cmaes", "web.layup": "[al/?]s"}, "search.sampler", "auto"),
    ],
)
def test_bad_input_exits_2_with_one_message_and_stores_nothing(cli, tmp_path, changes, key, mend):
    done = cli("run", saved(girder(changes), tmp_path))
    assert (done.status, done.out, done.err.count("\n")) == (2, "", 1)
    assert done.err.startswith(f"critload: {key}") and mend in done.err
    assert [path.name for path in tmp_path.iterdir()] == ["study.toml"]


def test_a_value_without_quotes(cli, tmp_path):
    (tmp_path / "bare.toml").write_text(CLEAN.replace('"3 m"', "3 m"), "utf-8")
    assert 'length = "3 m"' in cli("analyze", "bare.toml").err


@pytest.mark.parametrize(
    ("changes", "warning"),
    [
        ({"materials.al.E": "72 Pa"}, "materials.al.E is implausible"),
        ({"materials.al.density": "2.78 kg/m^3"}, "density is implausible"),
        ({"flange.thickness": "40 mm"}, "thin-wall"),
        ({"web.layup": "[al/0/90]T"}, "unsymmetric"),
        ({"web.layup": "[al/45_4]s"}, "unbalanced"),
        ({"materials.al.yield_strength": "5 MPa"}, "material fails before"),
        ({"flange.rules.max_contiguous": 4}, "breaks flange.rules.max_contiguous"),
    ],
)
def test_suspect_input_is_warned_of(changes, warning):
    assert warning in " ".join(critload.analyze(girder(changes)).warnings)
    assert warning not in " ".join(critload.analyze(girder()).warnings)


@pytest.mark.parametrize("name", ready_studies())
def test_a_ready_study_fits_the_schema_and_is_stored_whole(name):
    jsonschema.Draft202012Validator(json_schema()).validate(tomllib.loads(ready_studies()[name]))
    study = critload.load(name)
    assert differences(Study(json.loads(json.dumps(document_of(study)))), study) == []


def test_the_schema_refuses_an_unknown_key():
    with pytest.raises(jsonschema.ValidationError):
        jsonschema.validate(girder({"member.lenght": "3 m"}), json_schema())


def test_other_units_and_spellings_are_the_same_problem():
    respelled = lightest({"member.length": "3000 mm", "flange.fiber": "Glass", "web.layup": "[Al/±45/+-45]S"})
    assert differences(Study(lightest()), Study(respelled)) == []


def test_only_same_as_ties_two_ranges():
    wall = {"material": "al", "thickness": {"min": "2 mm", "max": "5 mm"}}
    twice = girder() | {"flange": wall, "web": wall}
    assert [variable.name for variable in Study(twice).space.variables] == ["flange.thickness", "web.thickness"]
    assert (
        len(Study(changed(twice | {"web": dict(wall)}, {"web.thickness": {"same_as": "flange.thickness"}})).space) == 1
    )


def test_numpy_values_stand_for_python_s():
    given = {
        "units": np.str_("SI"),
        "member.length": np.float32(3),
        "member.depth": np.linspace(0.15, 0.1, 2),
        "member.depth_ratio": None,
        "web.layup": np.array([45, -45, -45, 45]),
        "web.metal_fraction": None,
        "web.thickness": {"choices": np.arange(1, 4) / 1000},
        "load[1].held": np.False_,
        "search.seed": np.int64(4),
    }
    study = critload.load(girder()).replace(given)
    assert differences(study, Study(json.loads(json.dumps(study.to_dict())))) == []
    assert study.table.member.depth == [0.15, 0.1] and study.space.variables[0].count == 3


def test_replace_makes_a_new_study_and_checks_it():
    study = critload.load(girder())
    longer = study.replace({"Member.Span": "6 m", "walls.web.thickness": "2 mm"})
    assert longer.to_dict() == girder({"member.length": "6 m", "web.thickness": "2 mm"})
    study.to_dict()["member"]["length"] = "1 m"
    assert study.to_dict() == girder()
    for wrong in ({"member.lenght": "6 m"}, {"load[3].value": "1 N"}, {"": 1}, {"member.length.x": 1}):
        with pytest.raises(critload.InputError):
            study.replace(wrong)


def test_every_key_is_described_in_the_schema():
    schema = json_schema()
    for table in (schema, *schema["$defs"].values()):
        assert all(key["description"] for key in table["properties"].values())
    member = schema["$defs"]["MemberTable"]["properties"]
    assert member["lip"]["x-sections"] == ["C", "Z", "hat"] and member["lip"]["x-dimension"] == "a length"


ODD = st.sampled_from([None, True, 0, -1, 1e308, 10**400, "", "?", "top", "1 m", "0 m", "[0]s", "al", "fixed"])
KEYS = st.sampled_from(["min", "max", "step", "log", "choices", "same_as", "type", "start"])
ANYTHING = st.recursive(ODD, lambda inner: st.lists(inner, max_size=3) | st.dictionaries(KEYS, inner, max_size=3))


@settings(max_examples=400)
@given(st.sampled_from(list(ready_studies().values())).map(tomllib.loads), st.data(), ANYTHING)
def test_no_value_at_any_key_gets_past_input_error(study, data, value):
    paths = sorted({key_of(path[:depth]) for path, _ in leaves(study) for depth in range(1, len(path) + 1)})
    try:
        assert Study(changed(study, {data.draw(st.sampled_from(paths)): value})).samples
    except critload.InputError as error:
        assert error.problem
