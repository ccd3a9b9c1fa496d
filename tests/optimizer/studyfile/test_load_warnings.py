"""Loads that do not fit their member, or that follow another program's conventions."""

import pytest

import critload
from critload.studyfile.study import reopened

BEAM = {"length": "6 m", "depth": "300 mm", "width": "150 mm"}
PLATE = {"section": "plate", "length": "1 m", "width": "500 mm"}
WHEEL = {"type": "point", "at": "moving"}


def document(*loads, member=BEAM, **more):
    return {"member": member, "walls": {"material": "steel", "thickness": "8 mm"}, "load": list(loads)} | more


def warnings(*loads, **more):
    return " ".join(critload.load(document(*loads, **more)).warnings)


@pytest.mark.parametrize(
    ("load", "key"),
    [
        ({"type": "point", "bearing": "20 m"}, "bearing"),
        (WHEEL | {"bearing": "200 m"}, "bearing"),
        ({"type": "point", "height": "-150 m"}, "height"),
        ({"type": "distributed", "offset": "40 m"}, "offset"),
        ({"type": "axial", "height": "50 m"}, "height"),
        ({"type": "axial", "eccentricity": ["top", "50 m"]}, "eccentricity"),
        (WHEEL | {"axles": ["2.5 m"]}, "axles"),
        (WHEEL | {"axles": ["0 m", "2500 m"]}, "axles"),
    ],
)
def test_a_size_that_cannot_fit_is_refused_but_a_stored_study_opens(load, key):
    with pytest.raises(critload.InputError) as refusal:
        critload.load(document(load))
    assert refusal.value.key == f"load[1].{key}"
    stored = reopened(document(load, theory="beam"))
    assert any(text.startswith(f"load[1].{key}: ") for text in [*stored.warnings, *stored.samples[0].warnings])


@pytest.mark.parametrize(
    ("load", "more", "says"),
    [
        (WHEEL | {"axles": ["1.8 m", "4 m"]}, {}, "spacings"),
        (WHEEL | {"axles": ["0 m", "1.8 m", "1.8 m"]}, {}, "spacings"),
        (WHEEL | {"axles": ["0 m", "4 m", "1.8 m"]}, {}, "spacings"),
        (WHEEL | {"axles": ["0 m", "25 m"]}, {}, "one at a time"),
        ({"type": "point", "height": "-1.5 m"}, {}, "3 times the section's size"),
        ({"type": "point", "bearing": "2 m"}, {"member": BEAM | {"supports": "cantilever"}}, "overhangs"),
        ({"type": "point", "at": 0}, {}, "support at the member's start"),
        ({"type": "point", "at": "6 m", "direction": "y"}, {}, "support at the member's end"),
        ({"type": "point"}, {"support": [{"at": "3 m"}]}, "[[support]]"),
        ({"type": "tip", "force": ["0 N", "0 N", "-1 N"]}, {"member": BEAM | {"supports": "fixed"}}, "support"),
        ({"type": "distributed", "direction": "y"}, {"brace": [{"at": "continuous"}]}, "rigid brace"),
        ({"type": "in-plane", "nx": "-1 N/m", "nxy": "1 N/m"}, {"member": PLATE}, "tension"),
        ({"type": "in-plane", "Nxx": "-9 N/m", "Nyy": "1 N/m"}, {"member": PLATE}, "tension"),
    ],
)
def test_a_likely_slip_is_named(load, more, says):
    assert says in warnings(load, **more)


@pytest.mark.parametrize(
    ("loads", "more"),
    [
        ([WHEEL | {"axles": ["0 m", "1.8 m", "9 m"], "bearing": "200 mm"}], {}),
        ([WHEEL | {"axles": ["-1 m", "1 m"]}], {}),
        ([WHEEL | {"value": "1 kN"}, WHEEL | {"value": "3 kN", "axles": ["2.5 m"]}], {}),
        ([{"type": "point", "at": {"min": 0, "max": 1}, "height": "400 mm"}], {}),
        ([{"type": "point", "bearing": "100 mm"}], {"member": BEAM | {"supports": "cantilever"}}),
        ([{"type": "tip", "force": ["-1 N", "0 N", "0 N"]}], {"member": BEAM | {"supports": "fixed"}}),
        ([{"type": "point", "direction": "y", "height": "bottom"}], {"brace": [{"at": 0.5, "height": "top"}]}),
        ([{"type": "in-plane", "nx": "9 N/m", "ny": "-5 N/m"}], {"member": PLATE}),
    ],
)
def test_ordinary_loads_get_no_warning(loads, more):
    assert warnings(*loads, **more) == ""
