"""The web page in headless Chromium. The `page` fixture fails on any console error or outside request."""

import pytest
import tomli_w
from playwright.sync_api import expect
from processes import served
from samples import front, girder

MARKUP = '<img src=x onerror="alert(1)"></script> & co/1'
expect.set_options(timeout=90_000)


@pytest.fixture
def site(page):
    with served("critload.db") as client:
        page.goto(str(client.base_url))
        expect(page.locator("#verdict")).to_contain_text("Ready")
        yield page
        page.goto("about:blank")


def downloaded(page, button):
    with page.expect_download() as download:
        page.get_by_role("button", name=button).click()
    return download.value.path().read_text("utf-8")


@pytest.mark.slow
def test_from_opening_the_page_to_downloading_a_report(site, tmp_path):
    site.select_option("#examples", "light-girder")
    site.fill("#source", site.input_value("#source").replace('"6 m"', '"6 kg"'))
    expect(site.locator("#verdict")).to_contain_text("Line 19: member.length")

    site.fill("#source", tomli_w.dumps(front({"name": MARKUP, "search.trials": 10**6})))
    site.click("#run")
    expect(site.locator("#name")).to_have_text(MARKUP)
    expect(site.locator("#study figure[data-name=front] .point").first).to_be_visible()
    site.click("#pause")
    expect(site.locator("#study")).to_contain_text("paused")
    site.click("#resume")
    expect(site.locator("#study")).to_contain_text("running")
    site.click("#pause")
    expect(site.locator("#study")).to_contain_text("paused")

    (trial,) = site.select_option("#study select", index=1)
    expect(site.locator("#design h2")).to_have_text(f"Trial {trial}")
    assert "*BUCKLE" in downloaded(site, "CalculiX deck")
    assert downloaded(site, "Trials CSV").startswith("number,state")
    (tmp_path / "report.html").write_text(downloaded(site, "Report"), "utf-8")
    assert site.locator("img").count() == 0

    site.goto((tmp_path / "report.html").as_uri())
    expect(site.locator("h1")).to_have_text(MARKUP)
    expect(site.locator("#design h2")).to_contain_text("Trial")


@pytest.mark.slow
def test_a_fixed_design_is_analyzed_in_place_and_fits_a_phone(site):
    site.set_viewport_size({"width": 380, "height": 800})
    site.fill("#source", tomli_w.dumps(girder()))
    expect(site.locator("#run")).to_have_text("Analyze")
    site.click("#run")
    expect(site.locator("#analysis")).to_contain_text("lateral-torsional")
    assert site.evaluate("document.documentElement.scrollWidth") <= 380
