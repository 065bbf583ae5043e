"""A reader's ordinary jobs, in Chromium, on a wide screen and on a phone."""

import io
import re
import shutil

import pandas as pd
import pytest
from PIL import Image

from spreadcurves import tables
from support import AWKWARD, CODES

sync_api = pytest.importorskip("playwright.sync_api")
expect = sync_api.expect
pytestmark = pytest.mark.skipif(not shutil.which("chromium"), reason="chromium is not on the PATH")


@pytest.fixture(scope="module")
def browser():
    flags = ["--disable-gpu", "--host-resolver-rules=MAP * ~NOTFOUND"]
    with sync_api.sync_playwright() as driver:
        yield driver.chromium.launch(executable_path=shutil.which("chromium"), args=flags, chromium_sandbox=False)


@pytest.fixture(params=[1280, 360], ids=["wide", "narrow"])
def visit(request, browser):
    """Return a function that opens a report. It must raise no error, fetch nothing, and fit the screen's width."""
    context = browser.new_context(viewport={"width": request.param, "height": 760}, has_touch=request.param < 600)
    page, faults = context.new_page(), []
    page.on("pageerror", lambda error: faults.append(error))
    page.on("console", lambda message: message.type == "error" and faults.append(message.text))
    page.on("request", lambda sent: sent.url.startswith("http") and faults.append(sent.url))

    def open_report(folder, address=""):
        page.goto((folder / "report.html").as_uri() + address)
        page.wait_for_selector("#chart-new .main-svg")
        return page

    yield open_report
    assert not faults and page.evaluate("document.documentElement.scrollWidth - innerWidth") <= 0
    context.close()


def table_of(page, selector):
    return pd.read_csv(
        io.StringIO(page.eval_on_selector(f"{selector} table", _AS_TEXT)), sep="\t", dtype=str, quoting=3
    )


_AS_TEXT = "table => [...table.rows].map(row => [...row.cells].map(cell => cell.textContent).join('\\t')).join('\\n')"


def test_the_first_screen_names_the_disease_and_date_and_agrees_with_the_tables(visit, two_weeks):
    page = visit(two_weeks)
    expect(page.locator(".subject")).to_have_text("Forecast of new flu admissions, from data to 4 December 2021.")
    said, home = page.inner_text(".answers"), table_of(page, ".home")
    expect(page.locator(".answers p").first).to_be_in_viewport()
    assert f"For Sim Bay, expect about {home['Forecast'][0]} admissions in the week to 11 December 2021" in said
    assert f"The 95% interval is {home['95% interval'][0]}." in said and len(home) == 3
    assert f"will pass 150 by 25 December 2021 is {home['Threshold passed by then'][2]}." in said
    overview = table_of(page, "#overview")
    rising = re.search(r"By the week to 18 December 2021, a rise is likely in (\w+) of the 4 regions", said)[1]
    assert rising == str((overview["Direction"] == "rising").sum() or "none")
    assert "18 Dec 2021" in page.inner_text("#overview-caption") and "Sim Dale ⚠" in set(overview["Region"])
    for section in page.locator("section").all():
        if "How the file was read" not in (text := section.inner_text()):
            assert not [code for code in CODES if re.search(rf"(in|of|for) {code}[.;,] ", text)]
    assert set(table_of(page, "[data-table=issued]")["region"]) == {*CODES.values(), "US"}


def test_a_region_has_an_address_and_the_focus_follows_a_choice(visit, two_weeks):
    page = visit(two_weeks, "#region=Sim+Dale")
    expect(page.locator("#region-name")).to_have_text("Sim Dale: new flu admissions")
    expect(page.locator("#region-name")).to_be_in_viewport()
    expect(page.locator("#region-doubts")).to_contain_text("Its data end on 27 November 2021.")
    page.locator("#overview").get_by_role("link", name="Sim Ash").press("Enter")
    expect(page.locator("#region-name")).to_be_focused()
    assert (
        page.url.endswith("#region=Sim+Ash") and list(table_of(page, "#region-periods")["Threshold"]) == ["100,000"] * 3
    )
    page.go_back()
    expect(page.locator("#region-name")).to_contain_text("Sim Dale")
    page.fill("#region-search", "Atlantis")
    expect(page.locator("#search-result")).to_have_text("No region matches “Atlantis”.")
    page.fill("#region-search", "cove")
    expect(page.locator("#region-name")).to_contain_text("Sim Cove")


def test_a_chart_gives_its_values_and_can_be_taken_away(visit, two_weeks):
    page = visit(two_weeks, "#region=12")
    last = table_of(page, "#region-periods").iloc[-1]
    page.locator("#chart-new").scroll_into_view_if_needed()
    box = page.locator("#chart-new .nsewdrag").bounding_box()
    point = page.touchscreen.tap if page.viewport_size["width"] < 600 else page.mouse.move
    point(box["x"] + 0.985 * box["width"], box["y"] + box["height"] / 2)
    readout = page.locator("#chart-new + .readout")
    expect(readout).to_contain_text(f"25 Dec 2021: forecast {last['Forecast']} (95% interval {last['95% interval']})")
    page.locator("#chart-new").press("ArrowLeft")
    expect(readout).to_contain_text("18 Dec 2021: forecast")

    with page.expect_download() as saved:
        page.click("#save-image")
    assert Image.open(saved.value.path()).size == (1920, 1080)
    with page.expect_download() as saved:
        page.click("#save-numbers")
    numbers, own = pd.read_csv(saved.value.path()), tables.read(two_weeks / "tables/next.csv").query("region == '12'")
    assert list(numbers.query("kind == 'forecast'")["upper"]) == list(own["upper"])
    assert numbers["simulated"].all() and set(numbers["region"]) == {"Sim Bay"}


def test_a_band_beyond_the_axis_is_marked(visit, two_weeks):
    page = visit(two_weeks)
    cut_off = """upper => figureOf({points: [[0, 10]], unit: "", fans: [{name: "F", colour: "#000000",
        rows: [[7, 5, 10, 20], [14, 5, 10, upper]]}]}).traces.filter(trace => trace.name.includes("above")).length"""
    assert (page.evaluate(cut_off, 20), page.evaluate(cut_off, 500)) == (0, 1)


def test_outcomes_rates_and_the_map(visit, demo):
    folder = demo.with_name("demo_briefing")
    page = visit(folder)
    page.get_by_role("button", name="influenza and RSV").click()
    expect(page.locator(".briefing:visible")).to_contain_text("The threshold")
    page.locator("#overview").get_by_role("button", name="Per 100,000").click()
    rows = tables.read(folder / "tables/next.csv").query("outcome == 'influenza and RSV'")
    rows = rows[rows["date"] == pd.Timestamp("2025-01-04")]
    people = tables.read(folder / "simulated/population.csv").set_index("region")["population"]
    rates = (rows.set_index("region")["median"] / people).dropna().sort_values()
    shown = table_of(page, "#overview")["Region"].str.removesuffix(" ⚠")
    assert list(shown[shown.isin(people.index)]) == list(rates.index)

    outlines = page.locator("#map .choroplethlocation")
    expect(outlines).to_have_count(12)
    page.locator("#map").scroll_into_view_if_needed()
    box = outlines.first.bounding_box()
    assert 30 < box["width"] < page.viewport_size["width"] / 3
    page.mouse.move(box["x"] + box["width"] / 2, box["y"] + box["height"] / 2)
    name = page.text_content("#map .hovertext").split(":")[0]
    page.mouse.down()
    page.mouse.up()
    expect(page.locator("#region-name")).to_have_text(f"{name}: influenza and RSV admissions")
    page.reload()
    expect(page.locator("#region-name")).to_have_text(f"{name}: influenza and RSV admissions")


def test_awkward_names_stay_text(visit, own):
    page = visit(own)
    page.select_option("#region", "NA")
    for layer in ("history", "past", "outlook"):
        page.check(f"#show-{layer}")
    for name in AWKWARD:
        page.select_option("#region", name)
        assert page.text_content("#curve-name") == name and "NaN" not in page.inner_html("#chart-new")
    page.select_option("#region", "=1+1")
    with page.expect_download() as saved:
        page.click("#save-numbers")
    assert set(pd.read_csv(saved.value.path())["region"]) == {"'=1+1"} and page.title() != "broken"
    page.locator("[data-table=final_size] th button").nth(2).click()
    sizes = list(table_of(page, "[data-table=final_size]").iloc[:, 2].str.replace(",", "").astype(float))
    assert sizes == sorted(sizes) and len(sizes) == len(AWKWARD)
    assert min(page.evaluate("[...document.images].map(image => image.naturalWidth)")) > 500
