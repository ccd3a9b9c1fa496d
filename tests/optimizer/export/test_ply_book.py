"""Each ply once, with the zones or bays that it runs through."""

import csv
import io

import pytest
from drops import CARBON, bays, zoned
from hypothesis import given, settings
from hypothesis import strategies as st
from samples import girder

import critload

pytestmark = pytest.mark.usefixtures("no_unasked_strength")

STACKS = st.lists(st.sampled_from([0, 45, 90]), min_size=1, max_size=7)


def book(study):
    design = critload.analyze(study | {"limits": {}})
    return list(csv.DictReader(io.StringIO(critload.export(design, format="plies"))))


def angles_in(rows, region, column="zones"):
    return [float(row["angle"]) for row in rows if region in row[column].split("; ")]


@settings(max_examples=15, derandomize=True, deadline=None)
@given(st.lists(STACKS, min_size=2, max_size=4))
def test_the_plies_that_name_a_zone_are_its_stack(stacks):
    rows = book(zoned([f"[{'/'.join(map(str, stack))}]T" for stack in stacks]))
    assert [angles_in(rows, str(zone + 1)) for zone in range(len(stacks))] == stacks


def test_drops_nest_are_symmetric_and_leave_the_outer_plies():
    rows = book(zoned(["[45/45/0/0/90]s", "[45/0/0]s", "[45/0]s"]))
    half = ["1; 2; 3", "1", "1; 2; 3", "1; 2", "1"]
    assert [row["zones"] for row in rows] == half + half[::-1] + [""] * 8


def test_a_step_in_a_plain_wall_is_two_sheets():
    flange = {"material": "al", "zones": [{"to": 0.5, "thickness": "4 mm"}, {"thickness": "2 mm"}]}
    rows = [row for row in book(zoned(["-"], changes={"flange": flange})) if row["wall"] == "flange"]
    assert {row["zones"]: float(row["thickness"]) for row in rows} == pytest.approx({"1": 4e-3, "2": 2e-3})


def test_bays_are_named_as_text():
    layups = {f"bay[{i}].layup": "[45/0/90]s" if i == 2 else "[45/90]os" for i in range(1, 5)}
    rows = book(bays({"walls": CARBON, "bay[1].name": "=a", "bay[4].touches": []} | layups))
    assert (len(rows), rows[0]["bays"]) == (6, "'=a; b; c; d")
    assert angles_in(rows, "c", "bays") == [45, 90, 45]


def test_a_member_with_no_zones_has_no_such_column():
    assert list(book(girder())[0]) == ["wall", "ply", "material", "angle", "thickness"]
