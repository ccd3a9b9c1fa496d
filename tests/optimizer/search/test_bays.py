"""Many plates sized together."""

import itertools

import pytest
from drops import CARBON, bays, blends, neighbours, plies_of
from samples import assert_as_unbroken

import critload
from critload.models.bays import MAX_BAYS
from critload.models.errors import InputError

pytestmark = pytest.mark.usefixtures("no_unasked_strength")

LAYUPS = ("[45/-45/0/90]s", "[45/0/90]s", "[45/90]os", "[45/-45/0]s")
ONE_BAY = {"length": "1 m", "width": "1 m", "nx": "1 N/m"}


def fixed(changes=None):
    layups = {f"bay[{i}].layup": layup for i, layup in enumerate(LAYUPS, 1)}
    return bays({"walls": CARBON | {"rules": {"blended": True}}} | layups | (changes or {}))


def as_plate(study, bay):
    return {
        "theory": study["theory"],
        "member": {"section": "plate", "length": bay["length"], "width": bay["width"]},
        "walls": CARBON | {"layup": bay["layup"]},
        "load": [{"type": "in-plane"} | {key: bay[key] for key in ("nx", "ny", "nxy") if key in bay}],
    }


@pytest.mark.parametrize("theory", ["published", "plates"])
def test_each_bay_is_a_plate_and_the_weakest_governs(theory):
    study = fixed({"theory": theory, "bay[2].nxy": "9 kN/m", "bay[4].width": "200 mm"})
    whole = critload.analyze(study)
    plates = {bay["name"]: critload.analyze(as_plate(study, bay)) for bay in study["bay"]}
    for name, plate in plates.items():
        assert whole.bays[name]["load_factor"] == pytest.approx(plate.load_factor, rel=1e-4)
        assert whole.bays[name]["plies"] == plate.walls["walls"]["plies"]
    weakest = min(plates, key=lambda name: plates[name].load_factor)
    assert whole.load_factor == whole.critical_load == whole.bays[weakest]["load_factor"]
    assert whole.mode_detail == f"bay {weakest}"
    assert whole.mass == pytest.approx(sum(plate.mass for plate in plates.values()))
    failures = [plate.failure_load * plate.load_factor / plate.critical_load for plate in plates.values()]
    assert whole.failure_load == pytest.approx(min(failures))
    assert whole.shape()[1] == pytest.approx(plates[weakest].shape()[1])


def test_a_bay_with_no_load_never_governs():
    design = critload.analyze(fixed({"bay[3].ny": 0}))
    assert design.bays["c"]["load_factor"] is None
    assert design.load_factor == min(design.bays[name]["load_factor"] for name in "abd")
    assert not [text for text in design.warnings if "cannot buckle" in text]


def test_bays_that_do_not_blend_are_named():
    assert [text for text in critload.analyze(fixed()).warnings if "breaks" in text] == [
        "The lay-up breaks walls.rules.blended between bays c and d."
    ]


@pytest.mark.slow
def test_sizing_finds_the_optimum_of_a_space_small_enough_to_list(tmp_path):
    study = bays({"walls.layup": "[?_{2..6}]s", "walls.angles": [0, 90], "walls.ply_thickness": "0.4 mm"})
    study["bay"] = [study["bay"][0] | {"touches": ["d"]}, study["bay"][3] | {"touches": []}]
    halves = [half for count in range(2, 7) for half in itertools.product((0, 90), repeat=count)]
    choices = {"choices": [f"[{'/'.join(map(str, half))}]s" for half in halves]}
    walls = {"fiber": "carbon", "ply_thickness": "0.4 mm", "layup": choices}
    carried = []
    for bay in study["bay"]:
        factors = critload.sweep(as_plate(study, bay | {"layup": ""}) | {"walls": walls})["load_factor"]
        carried.append([half + half[::-1] for half, factor in zip(halves, factors, strict=True) if factor >= 1])
    fewest = min(len(first) + len(second) for first, second in itertools.product(*carried) if blends(first, second))
    best = critload.run(study, tmp_path / "a.db").best
    assert sum(len(bay["plies"]) for bay in best.bays.values()) == fewest


@pytest.mark.parametrize(
    "changes",
    [
        {},
        {"walls.rules.balanced": True, "walls.rules.max_contiguous": 2},
        {
            "limits": {"capacity": {"min": 1.5}},
            "bay[3].length": "40 mm",
            "bay[3].width": "30 mm",
            "bay[3].ny": "1 MN/m",
        },
        pytest.param({"theory": "plates", "bay[2].nxy": "20 kN/m", "search.trials": 20}, marks=pytest.mark.slow),
        {"walls.ply_thickness": {"choices": ["0.2 mm", "0.3 mm"]}, "search.trials": 300},
    ],
)
def test_the_best_design_carries_its_loads_and_blends(changes, tmp_path):
    study = bays(changes)
    best = critload.run(study, tmp_path / "a.db").best
    ((limit, bound),) = study["limits"].items()
    assert all(bay[limit] >= bound["min"] for bay in best.bays.values())
    assert all(blends(*pair) for pair in neighbours(best))
    assert all(plies_of(bay) == plies_of(bay)[::-1] for bay in best.bays.values())
    assert len({len(bay["plies"]) for bay in best.bays.values()}) > 1
    assert not [text for text in best.warnings if "breaks" in text]
    (tmp_path / "best.toml").write_text(critload.export(best, format="study"), "utf-8")
    again = critload.analyze(tmp_path / "best.toml")
    assert (again.mass, neighbours(again)) == (best.mass, neighbours(best))


def test_bays_that_need_not_blend_get_stacks_of_their_own(tmp_path):
    best = critload.run(bays({"walls.rules.blended": False}), tmp_path / "a.db").best
    assert best.load_factor >= 1
    assert not all(blends(*pair) for pair in neighbours(best))


@pytest.mark.slow
def test_each_metal_bay_gets_its_own_thickness(tmp_path):
    walls = {"material": "al", "thickness": {"min": "0.5 mm", "max": "6 mm"}}
    best = critload.run(bays({"walls": walls, "search.trials": 600}), tmp_path / "a.db").best
    assert [bay["load_factor"] for bay in best.bays.values()] == pytest.approx([1] * 4, rel=0.05)


def test_loads_that_no_count_carries_give_no_feasible_design(tmp_path):
    critload.run(bays({"bay[1].nx": "60 MN/m", "search.trials": 30}), tmp_path / "a.db")
    assert not critload.results("bays", tmp_path / "a.db")["feasible"].any()


def test_sizing_resumes_exactly(tmp_path):
    for trials in (5, 70, 150):
        critload.run(bays(), tmp_path / "a.db", trials=trials)
    assert_as_unbroken(bays(), tmp_path / "a.db", tmp_path)


@pytest.mark.slow
def test_sizing_ends_by_itself_wherever_it_was_stopped(tmp_path):
    study = bays({"walls.layup": "[?_{3..6}]s", "walls.angles": [0, 90], "walls.ply_thickness": "0.4 mm"})
    stops = [critload.run(study, tmp_path / "a.db", trials=n).stopped for n in (70, 10**5, 10**6)]
    assert stops == ["trials", "settled", "settled"]
    assert_as_unbroken(study, tmp_path / "a.db", tmp_path, 10**6)


def test_sizing_begins_from_a_stored_study(tmp_path):
    first = critload.run(bays(), tmp_path / "a.db").best
    again = critload.run(bays({"name": "again", "search.start": "bays"}), tmp_path / "a.db", trials=1).best
    assert again.mass <= first.mass


@pytest.mark.slow
def test_the_horseshoe_is_no_heavier_than_published(tmp_path):
    """Irisarri et al. (2014), with odd counts allowed."""
    best = critload.run("horseshoe", tmp_path / "a.db", trials=2000).best
    assert best.mass <= 28.55
    assert min(bay["load_factor"] for bay in best.bays.values()) >= 1
    assert all(blends(*pair) for pair in neighbours(best))


@pytest.mark.parametrize(
    ("changes", "key", "words"),
    [
        ({"bay[2].touches": ["cc"]}, "bay[2].touches", "no bay is named 'cc'"),
        ({"bay[2].touches": "b"}, "bay[2].touches", "itself"),
        ({"bay[3].name": "a"}, "bay[3].name", "rename"),
        ({"bay[3].name": "c; d"}, "bay[3].name", "no ;"),
        ({"bay[1].width": "-1 m"}, "bay[1].width", "greater than zero"),
        ({"bay": []}, "bay", "is missing"),
        ({"bay": [ONE_BAY | {"nx": 0}]}, "bay", "none has a load"),
        ({"bay": [ONE_BAY] * (MAX_BAYS + 1)}, "bay", "at most"),
        ({"bay": [ONE_BAY] * 30, "walls.layup": "[?_{1..1000}]T"}, "bay[21]", "20,000 plies"),
        ({"member.section": "plate"}, "bay", 'section = "bays"'),
        ({"member.length": "1 m"}, "member.length", "remove"),
        ({"load": [{"type": "in-plane"}]}, "load", "in each"),
        ({"walls.zones": [{"to": 0.5}, {}]}, "walls.zones", "remove"),
        ({"web": {"material": "al"}}, "web", "remove"),
        ({"theory": "beam"}, "theory", "plates"),
        ({"limits.deflection": {"max": "1 mm"}}, "limits.deflection", "remove"),
        ({"limits.capacity": {"min": "1 kN/m"}}, "limits.capacity.min", ""),
    ],
)
def test_bad_bays_are_refused_with_the_key_and_the_mend(changes, key, words):
    with pytest.raises(InputError) as refusal:
        critload.load(bays(changes))
    assert refusal.value.key == key
    assert words in refusal.value.problem
