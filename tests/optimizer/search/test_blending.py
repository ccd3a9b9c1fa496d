"""The `blended` and `symmetric` rules: as checks, as an encoding, and in a search."""

import itertools

import numpy as np
import pytest
from drops import CARBON, blends, neighbours, plies_of, zoned
from hypothesis import given, settings
from hypothesis import strategies as st

import critload
from critload.models.checks.rules import unblended
from critload.models.errors import InputError
from critload.search.design_space.domain import Domain
from critload.search.runner import check_searchable
from critload.studyfile.design_space.variables import Rows

pytestmark = pytest.mark.usefixtures("no_unasked_strength")

STACKS = st.lists(st.sampled_from([0, 45, 90]), min_size=1, max_size=6)


def stacks_of(study, genes, wall="flange"):
    """For each design, the plies of each zone."""
    rows = Rows(study.space, Domain.of(study).genome.decode(genes))
    zones = study.build_walls(rows)[wall].parts
    return [[[ply for ply, _ in zone.plies(row)] for zone in zones] for row in range(len(genes))]


@settings(max_examples=200, derandomize=True, deadline=None)
@given(STACKS, STACKS)
def test_the_check_agrees_with_the_definition(first, second):
    codes = (np.array([stack + [np.nan] * (6 - len(stack))]) for stack in (first, second))
    assert (unblended(*codes)[0] == 0) == blends(first, second)


@pytest.mark.parametrize(
    "layups",
    [
        ["[?_{4..12}]s", "[?_{2..12}]s", "[?_{1..6}]s"],
        ["[?_{2..9}]T", "[?_{3..9}]T", "[?_4]T"],
        ["[al/?_{0..5}]s", "[al/?_{1..5}]s"],
        ["[±45/?_{1..5}/0]os", "[±45/?_{1..3}/0]os"],
    ],
)
def test_stacks_of_one_table_blend_whatever_its_values(layups):
    sheets = {"flange.sheet_thickness": "0.3 mm"} if "al" in layups[0] else {}
    study = critload.load(zoned(layups, changes=sheets))
    designs = stacks_of(study, Domain.of(study).genome.random(60, np.random.default_rng(0)))
    assert all(blends(*pair) for zones in designs for pair in itertools.pairwise(zones))
    assert len({len(zones[0]) - len(zones[1]) for zones in designs}) > 3


def test_a_table_reaches_every_pair_that_blends():
    study = critload.load(zoned(["[?_4]T", "[?_{2..3}]T"], changes={"flange.angles": [0, 90]}))
    domain = Domain.of(study)
    found = stacks_of(study, domain.genome.encode(domain.listed(10**5)))
    every = {n: list(itertools.product((0, 90), repeat=n)) for n in (2, 3, 4)}
    expected = {(thick, thin) for thick in every[4] for thin in every[2] + every[3] if blends(thick, thin)}
    assert {tuple(tuple(ply.angle for ply in zone) for zone in zones) for zones in found} == expected


@pytest.mark.parametrize(
    ("layups", "rules"),
    [
        (["[?_{8..21}]T"] * 3, {"symmetric": True, "balanced": True, "max_contiguous": 2, "outer_45": True}),
        (["[±45/?_{2..4}]s", "[?_{3..6}]s", "[45/0]s"], {}),
        (["[0_{1..4}/90_{1..3}]s"] * 2, {}),
        (["[?_{3..5}]s", {"choices": ["[0/90]s", "[45/-45]s", "[90]s"]}], {}),
    ],
)
@pytest.mark.slow
def test_every_trial_keeps_the_rules(layups, rules, tmp_path):
    document = zoned(layups, rules)
    best = critload.run(document, tmp_path / "a.db").best
    study, trials = critload.load(document), critload.results("zoned", tmp_path / "a.db")
    columns = [trials[v.name].cat.codes if v.labels else trials[v.name] for v in study.space.variables]
    designs = stacks_of(study, Domain.of(study).genome.encode(np.array(columns, dtype=float).T))
    assert len(designs) > 20
    assert all(blends(*pair) for zones in designs for pair in itertools.pairwise(zones))
    assert not [text for text in best.warnings if "breaks" in text]
    for angles in ([ply.angle for ply in zone] for zones in designs for zone in zones if rules):
        assert angles == angles[::-1]
        assert angles.count(45) == angles.count(-45)
        assert abs(angles[0]) == 45
        assert max(len(list(run)) for _, run in itertools.groupby(angles)) <= 2


def test_zones_that_take_their_lay_up_from_the_wall_have_counts_of_their_own():
    study = critload.load(zoned(["-"] * 2, changes={"flange.layup": "[?_{2..6}]s", "flange.zones": [{"to": 0.5}, {}]}))
    assert [v.name for v in study.space.variables if "count" in v.name] == [
        f"flange.zones[{i}].count_1" for i in (1, 2)
    ]


@pytest.mark.parametrize("angles", [[0, 45, 90], ["0_2", "±45"]])
def test_symmetric_mirrors_a_total_stack_of_any_count(angles):
    walls = CARBON | {"layup": "[?_{1..5}]T", "angles": angles, "rules": {"symmetric": True}}
    study = critload.load(zoned(["-"], changes={"flange": walls}))
    domain = Domain.of(study)
    found = {tuple(p.angle for p in zones[0]) for zones in stacks_of(study, domain.genome.encode(domain.listed(999)))}
    assert all(stack == stack[::-1] for stack in found)
    # Halves of 1, 1, 2, 2 and 3 choices; a middle group must be its own mirror image.
    assert len(found) == (3 + 3 + 9 + 9 + 27 if len(angles) == 3 else 1 + 2 + 2 + 4 + 4)


@pytest.mark.parametrize(
    ("layups", "broken"),
    [
        (["[45/0/90]s", "[45/90]s", "[45/90]os"], []),
        (["[45/0/90]s", "[0/90]s"], ["blended between zones 1 and 2"]),
        (["[45/0]s", "[45/0/90]s", "[45/90/0]s"], ["blended between zones 2 and 3"]),
        (["[45/0/90]os", "[45/90]s"], ["blended between zones 1 and 2"]),
        (["[45/0/90]s", "[45/0:glass]s"], ["blended between zones 1 and 2"]),
        (["[45/0/90]s", "[45/0:carbon]s"], []),
        (["[45/0/90]s", "[45/0/90/45]T"], ["symmetric in zone 2"]),
    ],
)
def test_fixed_stacks_that_break_a_rule_are_reported(layups, broken):
    design = critload.analyze(zoned(layups, {"symmetric": True}))
    assert [text for text in design.warnings if "breaks" in text] == [
        f"The lay-up breaks flange.rules.{rule}." for rule in broken
    ]


@pytest.mark.parametrize(
    ("layups", "rules", "changes", "key", "words"),
    [
        (["[0/?_2]s", "[0/?]s", "[90/?]s"], {}, {}, "flange.rules.blended", "zones 2 and 3"),
        (["[?_4]s", "[?_{1..2}]s"], {"min_share": 0.1}, {}, "flange.rules.min_share", r"flange\.zones\[2\]"),
        (["[?_3]T"] * 2, {"symmetric": True, "balanced": True}, {"flange.angles": [45, -45]}, "flange.rules", "relax"),
        (["[0/?/90]T"] * 2, {"symmetric": True}, {}, "flange.rules.symmetric", "relax"),
        (["[?_2]s"] * 2, {}, {"flange.zones[2].fiber": "glass"}, "flange.zones[2].fiber", "give both the same"),
        (["[?_2]s"] * 2, {}, {"flange.zones[2].ply_thickness": "1 mm"}, "flange.zones[2].ply_thickness", "same"),
        (["[?_2]s"] * 2, {}, {"flange.zones[2].thickness": "1 mm"}, "flange.zones[2].thickness", "ply_thickness"),
    ],
)
def test_rules_that_no_stacks_can_meet_are_refused(layups, rules, changes, key, words):
    with pytest.raises(InputError, match=words) as refusal:
        check_searchable(critload.load(zoned(layups, rules, changes)))
    assert refusal.value.key.startswith(key)


def test_an_exported_design_reads_back_with_its_zones(tmp_path):
    best = critload.run(zoned(["[?_{4..9}]T"] * 3, {"symmetric": True}), tmp_path / "a.db", trials=40).best
    (tmp_path / "best.toml").write_text(critload.export(best, format="study"), "utf-8")
    again = critload.analyze(tmp_path / "best.toml")
    assert neighbours(again) == neighbours(best)
    assert plies_of(again.walls["web"]) == plies_of(best.walls["web"])
    assert again.load_factor == pytest.approx(best.load_factor)
