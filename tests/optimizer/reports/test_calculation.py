import re
import tomllib
from html import unescape

import numpy as np
import pytest
from jobs import JOBS
from pytest import approx
from samples import changed, girder

import critload
from critload.reports.blocks import Figure, Table, html_of
from critload.reports.calculation import calculation
from critload.reports.design_charts import member_charts, section_charts, wall_charts
from critload.reports.file_units import units_of

QUICK = {"theory": "beam", "materials": {}}
MARKUP = "<img src=x>$x^{"


def blocks(design, kind):
    return [block for chapter in calculation(design) for block in chapter.blocks if isinstance(block, kind)]


def test_the_chapters_come_in_a_checkers_order_and_the_input_gives_the_design_again():
    design = critload.analyze(girder())
    chapters = calculation(design)
    assert [chapter.title.split()[-1] for chapter in chapters] == [
        *(
            "Verdict",
            "loads",
            "section",
            "Materials",
            "plies",
            "deflections",
            "Utilization",
            "modes",
            "Vibration",
            "warnings",
            "input",
        )
    ]
    printed = unescape(re.search(r'<pre class="input">(.*?)</pre>', html_of(chapters[-1:]), re.DOTALL)[1])
    assert critload.analyze(tomllib.loads(printed)).reserve_factor == design.reserve_factor


def test_area_moments_are_given_where_the_section_is_of_one_metal():
    tables = blocks(critload.analyze(changed(JOBS["purlin"], QUICK)), Table)
    rows = {row[0]: row[-1] for table in tables for row in table.rows}
    # A web of 200 × 2 mm, two flanges of 70 and two lips of 20, all on their mid-lines.
    assert (rows["EA"], rows["EIy"], rows["GJ"]) == ("A = 760 mm²", "Iy = 4.784×10⁶ mm⁴", "J = 1013 mm⁴")


def test_a_users_names_stay_text_in_every_table_and_drawing():
    strips = [{"through": [MARKUP, "b"], "wall": MARKUP}, {"through": ["b", "c"], "wall": "member"}]
    points = {MARKUP: ["0 mm", "80 mm"], "b": ["0 mm", "0 mm"], "c": ["50 mm", "0 mm"]}
    study = {
        "theory": "beam",
        "materials": {"own": {"E": "70 GPa", "nu": 0.3, "density": "2700 kg/m^3", "fy": "200 MPa", "source": MARKUP}},
        "member": {"section": "custom", "length": "1 m", "points": points, "strips": strips},
        "walls": {"material": "own", "thickness": "4 mm"},
        "load": [{"type": "axial", "value": "1 kN", "case": MARKUP}],
    }
    design = critload.analyze(study)
    for drawn in ("still", "live"):
        page = html_of(calculation(design), drawn)
        assert "<img src=x" not in page and "&lt;img src=x&gt;$x^{" in page
    assert set(wall_charts(design)) == {"wall-1", "wall-2"}


@pytest.mark.parametrize("job", ["purlin", "runway", "spar"])
def test_a_member_is_drawn_to_scale_with_each_cases_own_loads(job):
    design = critload.analyze(changed(JOBS[job], QUICK))
    drawings = member_charts(design)
    assert len(drawings) == len(design.cases or [0])
    for number, drawing in enumerate(drawings.values(), 1):
        wall = max(np.ptp(mark.points, axis=0).tolist() for mark in drawing.marks if mark.filled)
        assert wall == approx([design.member["length"], design.member["depth"]])
        labels = {note.text.partition(":")[0] for note in drawing.notes if ":" in note.text}
        assert labels == ({str(number)} if design.cases else {"1", "2"})


def test_a_section_has_each_of_its_dimensions():
    drawing = section_charts(
        critload.analyze(changed(JOBS["runway"], QUICK | {"load[1].at": 0.5, "load[1].axles": None}))
    )["sections"]
    assert {note.text for note in drawing.notes} >= {"600", "300", "200", "web, t = 8 mm", "shear center"}


def test_a_rounded_section_is_dimensioned_to_its_corners():
    drawing = section_charts(critload.analyze(changed(JOBS["purlin"], QUICK | {"member.corner_radius": "5 mm"})))
    assert {note.text for note in drawing["sections"].notes if note.text[0].isdigit()} == {"200", "140", "70", "20"}


def test_a_dropped_ply_ends_at_its_zone():
    drawing = wall_charts(critload.analyze(changed(JOBS["spar"], QUICK)))["flange"]
    lengths = np.array([np.ptp(mark.points[:, 0]) for mark in drawing.marks if mark.filled][:14])
    assert lengths / lengths.max() == approx([1] * 3 + [0.4] * 3 + [1] * 2 + [0.4] * 3 + [1] * 3)


@pytest.mark.parametrize(
    ("load", "force", "moment"),
    [
        ({"type": "distributed", "value": "2 N/mm"}, "N", "N·m"),
        ({"type": "distributed", "value": "50 plf"}, "lbf", "lbf·m"),
        ({"type": "moment", "value": "2 kNm"}, "kN", "kNm"),
        ({"type": "point", "value": "200 daN"}, "daN", "daN·m"),
    ],
)
def test_units_that_the_file_lacks_follow_from_those_it_has(load, force, moment):
    units = units_of(critload.analyze(girder({"load": [load]})))
    assert (units.force.label, units.moment.label, units.stress.label) == (force, moment, "MPa")


def test_bays_are_drawn_and_have_a_ply_book():
    bay = {"length": "400 mm", "width": "300 mm", "nx": "5 kN/m"}
    study = {
        "member": {"section": "bays"},
        "walls": {"layup": "[±45/0]s", "fiber": "carbon", "ply_thickness": "0.2 mm"},
        "bay": [bay | {"name": "fore", "touches": ["aft"]}, bay | {"name": "aft", "nx": "8 kN/m"}],
    }
    design = critload.analyze(study)
    assert {figure.name for figure in blocks(design, Figure)} >= {"member", "walls", "shape"}
    assert "Ply book of the bays" in html_of(calculation(design), "live")


@pytest.mark.slow
@pytest.mark.parametrize("job", JOBS)
def test_each_jobs_report_is_whole_and_fits_the_paper(job, page, tmp_path):
    design = critload.analyze(JOBS[job])
    critload.report(design, "job.html")
    page.goto((tmp_path / "job.html").as_uri())
    names = set(page.locator("figure:has(> svg, > img)").evaluate_all("all => all.map(one => one.dataset.name)"))
    assert names >= {"member", "sections", "shape", "path"} | (
        set() if job == "panel" else {"utilization", "signature"}
    )
    checks = page.locator(".listing").first.get_by_text(re.compile(r"^Strength( \(governs\))?$"))
    assert checks.count() == len(design.cases or [0])
    # A4 is the narrower paper: 182 mm between the margins.
    page.emulate_media(media="print")
    page.set_viewport_size({"width": 688, "height": 1000})
    assert page.evaluate("document.documentElement.scrollWidth") <= 688
