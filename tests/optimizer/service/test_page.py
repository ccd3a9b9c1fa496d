"""The web page in headless Chromium. The `page` fixture fails on any console error or outside request."""

import tomllib

import pytest
import tomli_w
from playwright.sync_api import expect
from processes import served
from samples import front, girder

import critload

pytestmark = pytest.mark.slow
MARKUP = '<img src=x onerror="alert(1)"></script> & co/1'
expect.set_options(timeout=90_000)


@pytest.fixture(scope="module")
def server(tmp_path_factory):
    with served(tmp_path_factory.mktemp("site") / "critload.db") as client:
        yield client


@pytest.fixture
def site(page, server):
    page.goto(str(server.base_url))
    yield page
    page.goto("about:blank")


def press(page, name):
    page.get_by_role("button", name=name, exact=True).click()


def field(page, key):
    return page.locator(f'[id="{key}"]')


def give_as(page, key, kind):
    page.get_by_label(f"{key} is given as", exact=True).select_option(kind)


def add(page, table, key):
    button = page.get_by_role("button", name=f"Add {table}.{key}", exact=True)
    if not button.is_visible():
        page.get_by_label(f"More keys of {table}", exact=True).click()
    button.click()


def downloaded(page, button):
    with page.expect_download() as download:
        press(page, button)
    return download.value.path().read_text("utf-8")


def opened(page, study):
    file = {"name": "mine.toml", "mimeType": "text/plain", "buffer": tomli_w.dumps(study).encode("utf-16")}
    page.get_by_label("A study file").set_input_files(file)
    expect(page.locator("h1")).to_have_text(study["name"])


def test_from_an_empty_page_to_a_report_without_typing_toml(site, tmp_path):
    press(site, "I")
    field(site, "name").fill(MARKUP)
    press(site, "Add theory")
    field(site, "theory").select_option("beam")
    expect(site.locator("#run")).to_be_disabled()

    field(site, "member.length").fill("3 kg")
    expect(field(site, "member.length")).to_have_attribute("aria-invalid", "true")
    expect(field(site, "part:member.length").locator(".fault")).to_contain_text("length")
    field(site, "member.length").fill("3 m")
    expect(site.locator(".fault")).to_have_count(0)

    give_as(site, "member.depth", "range")
    expect(field(site, "member.depth.min")).to_have_value("90 mm")
    field(site, "member.depth.max").fill("200 mm")
    site.get_by_label("More keys of limits", exact=True).click()
    site.get_by_label("A new name in limits").fill("deflection")
    site.keyboard.press("Enter")
    add(site, "limits.deflection", "max")
    field(site, "limits.deflection.max").fill("20 mm")
    add(site, "search", "trials")
    field(site, "search.trials").fill("100")
    written = tomllib.loads(downloaded(site, "Download TOML"))
    assert written["member"]["depth"] == {"min": "90 mm", "max": "200 mm"}
    assert written["limits"]["deflection"] == {"max": "20 mm"} and written["search"]["trials"] == 100

    press(site, "Start the search")
    expect(site.locator("#name")).to_have_text(MARKUP)
    expect(site.locator("#study")).to_contain_text("finished")
    assert "*BUCKLE" in downloaded(site, "CalculiX deck")
    (tmp_path / "report.html").write_text(downloaded(site, "Report"), "utf-8")
    assert site.locator("img").count() == 0
    site.goto((tmp_path / "report.html").as_uri())
    expect(site.locator("h1")).to_have_text(MARKUP)


def test_the_design_follows_the_form_and_the_text_and_each_follows_the_other(site):
    def mass(length):
        return f"{critload.analyze(girder({'member.length': length})).mass:.4g} kg"

    opened(site, girder())
    field(site, "member.length").fill("4 m")
    expect(site.locator("#design")).to_contain_text(mass("4 m"))
    press(site, "TOML")
    source = site.locator("#source")
    source.fill("# mine\n" + source.input_value().replace('"4 m"', '"5 kg"'))
    line = source.input_value().splitlines().index('length = "5 kg"') + 1
    expect(site.locator("#verdict")).to_contain_text(f"Line {line}: member.length")
    source.fill(source.input_value().replace("5 kg", "5 m"))
    expect(site.locator("#design")).to_contain_text(mass("5 m"))
    press(site, "Form")
    expect(field(site, "member.length")).to_have_value("5 m")
    field(site, "member.width").fill("90 mm")
    assert downloaded(site, "Download TOML").startswith("# mine\n")


def test_the_form_makes_a_load_a_weight_and_limits_the_frequency(site):
    opened(site, girder({"limits": {"mass": {"max": "50 kg"}}}))
    add(site, "load[1]", "mass")
    field(site, "load[1].mass").check()
    heavy = critload.analyze(girder({"load[1].mass": True})).frequency
    expect(site.locator("#design")).to_contain_text(f"{heavy:.4g} Hz")
    site.get_by_label("More keys of limits", exact=True).click()
    site.get_by_label("A new name in limits").fill("frequency")
    site.keyboard.press("Enter")
    add(site, "limits.frequency", "min")
    field(site, "limits.frequency.min").fill("50 Hz")
    expect(site.locator("#design")).to_contain_text("natural frequency ≥ 50 Hz is missed")


def test_the_form_takes_a_torque_and_a_pressure(site):
    walls = {"material": "al", "thickness": "3 mm"}
    shaft = {"section": "box", "length": "1 m", "depth": "80 mm", "width": "80 mm", "supports": "cantilever"}
    plate = {"section": "plate", "length": "400 mm", "width": "300 mm"}
    for member, kind, value in ((shaft, "torque", "2 kN*m"), (plate, "pressure", "0.2 bar")):
        study = {"name": kind, "member": member, "walls": walls, "load": [{"type": kind, "value": value}]}
        site.goto(site.url.partition("#")[0])
        opened(site, study | {"load": [{"type": "axial" if member is shaft else "in-plane"}]})
        field(site, "load[1].type").select_option(kind)
        if not field(site, "load[1].value").count():
            add(site, "load[1]", "value")
        field(site, "load[1].value").fill(value)
        expect(site.locator("#design")).to_contain_text(f"{critload.analyze(study).mass:.4g} kg")
        assert tomllib.loads(downloaded(site, "Download TOML"))["load"] == study["load"]


def test_points_of_a_front_are_picked_and_compared(site):
    opened(site, front({"search.trials": 10**6}))
    press(site, "Start the search")
    expect(site.locator("#study select option").nth(2)).to_be_attached()
    for verb, state in (("Pause", "paused"), ("Resume", "running"), ("Pause", "paused")):
        press(site, verb)
        expect(site.locator("#study")).to_contain_text(state)
    trials = []
    for index in (0, 2):
        trials += site.select_option("#study select", index=index)
        press(site, "Add to comparison")
    assert downloaded(site, "Trials CSV").startswith("number,state")
    assert tomllib.loads(downloaded(site, "Study file"))["name"] == f"front-{trials[1]}"
    site.get_by_role("link", name="Comparison (2)").click()
    expect(site.locator(".comparison thead th")).to_contain_text([f"front-{trial}" for trial in trials])
    expect(site.locator(".comparison .differs").filter(has_text="Mass")).not_to_have_count(0)
    expect(site.locator(".comparison")).not_to_contain_text("member.length")


def test_a_key_that_the_page_has_never_seen_gets_its_field(page, server):
    schema = server.get("/api/schema").json()
    schema["$defs"]["MemberTable"]["properties"]["paint"] = {"enum": ["red", "blue"], "description": "Its colour."}
    page.route("**/api/schema", lambda route: route.fulfill(json=schema))
    page.goto(str(server.base_url))
    press(page, "plate")
    add(page, "member", "paint")
    field(page, "member.paint").select_option("blue")
    assert tomllib.loads(downloaded(page, "Download TOML"))["member"]["paint"] == "blue"
    expect(field(page, "part:member.paint").locator(".fault")).to_contain_text("Unknown key")


def test_it_works_by_keyboard_on_a_phone_sized_screen(site):
    def tab_to(control):
        expect(control).to_be_visible()
        for _ in range(80):
            if control.evaluate("control => control === document.activeElement"):
                return
            site.keyboard.press("Tab")
        pytest.fail("Tab does not reach it")

    site.set_viewport_size({"width": 360, "height": 740})
    tab_to(site.get_by_role("button", name="plate", exact=True))
    site.keyboard.press("Enter")
    tab_to(site.get_by_label("member.width is given as"))
    site.keyboard.press("ArrowDown")
    expect(site.locator("#verdict")).to_contain_text("1 free value")
    tab_to(site.get_by_role("button", name="Add to load", exact=True))
    site.keyboard.press("Enter")
    expect(field(site, "load[2].type")).to_be_focused()
    expect(site.locator("#design")).to_be_visible()
    assert site.evaluate("document.documentElement.scrollWidth") <= 360


def test_the_form_edits_combinations_and_the_result_has_each_check(site, tmp_path):
    loads = [{"type": "self-weight", "case": "dead"}, {"type": "distributed", "value": "50 N/m", "case": "live"}]
    cases = {"ULS": {"combine": {"dead": 1.35, "live": 1.5}, "limits": {"deflection": {"max": "L/250"}}}}
    opened(site, girder() | {"name": "combined", "theory": "beam", "load": loads, "cases": cases, "search": {}})
    field(site, "cases.ULS.combine.live").fill("1.6")
    assert tomllib.loads(downloaded(site, "Download TOML"))["cases"]["ULS"]["combine"]["live"] == 1.6
    expect(site.get_by_text("(governs)")).to_be_visible()
    site.screenshot(path=tmp_path / "combinations.png", full_page=True)


def test_the_form_edits_formulas(site, tmp_path):
    opened(site, girder() | {"name": "priced"})
    press(site, "Add responses")
    site.get_by_label("A new name in responses").fill("price")
    press(site, "Add that name to responses")
    field(site, "responses.price").fill("3 * masss + 1")
    expect(field(site, "part:responses.price").locator(".fault")).to_contain_text("did you mean 'mass'")
    field(site, "responses.price").fill("3 * mass + 1")
    expect(site.locator(".fault")).to_have_count(0)
    give_as(site, "responses.price", "table")
    expect(field(site, "responses.price.formula")).to_have_value("3 * mass + 1")
    add(site, "responses.price", "unit")
    field(site, "responses.price.unit").fill("EUR")
    expect(site.get_by_text("EUR").last).to_be_visible()
    site.screenshot(path=tmp_path / "formulas.png")
    written = tomllib.loads(downloaded(site, "Download TOML"))
    assert written["responses"] == {"price": {"formula": "3 * mass + 1", "unit": "EUR"}}
