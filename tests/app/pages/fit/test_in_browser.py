import numpy as np
import pytest
from playwright.sync_api import expect

from tests.app.driver import Dashboard
from tests.app.pages.fit.test_page import TABLE
from tests.support import public_data

DROP = """text => {
    const dataTransfer = new DataTransfer();
    dataTransfer.items.add(new File([text], "<b>run.csv"));
    document.body.dispatchEvent(new DragEvent("drop", { dataTransfer, bubbles: true, cancelable: true }));
}"""
# As an earlier release kept a file, under a random key that only the address's query names.
KEEP_UNDER_AN_OLD_KEY = """([key, text]) => new Promise(done => {
    const opening = indexedDB.open("homog-fit", 1);
    opening.onupgradeneeded = () =>
        opening.result.createObjectStore("files", { keyPath: "key" }).createIndex("time", "time");
    opening.onsuccess = () => {
        const files = opening.result.transaction("files", "readwrite").objectStore("files");
        files.put({ key, name: "old.csv", data: btoa(text), time: Date.now() }).onsuccess = () => done();
    };
})"""
COLUMN = "length=30+cm&flow=velocity&velocity=0.5+mm/s"


def porosity(dash):
    return float(dash.page.get_attribute("#fit-phi-value", "data-exact"))


def test_a_loggers_file_is_fitted_and_outlasts_a_mistake_a_reload_and_another_page(dash):
    name = "tracer-dye-sand-cornell.xls"
    assert "Simulated" in dash.open("fit").text("fit-name")
    dash.upload("Open a file…", name, public_data(name).read_bytes())
    dash.click("Photometer (mg/L)").click("“adding dye”").click("First reading")
    boxes = {"feed": "50 mg/L", "length": "15,2 cm", "flow_rate": "0.5 mL/s", "diameter": "1 in"}
    for key, text in boxes.items():
        dash.type(f"fit-{key}", text)
    assert "1.28 is impossible" in dash.text("fit-verdict")
    assert "no unit" in dash.type("fit-delay", "120").text("fit-delay-says")
    dash.page.reload()
    assert dash.settle().page.input_value("#fit-delay") == "120"
    assert porosity(dash.type("fit-delay", "120 s")) == pytest.approx(0.515, abs=5e-4)

    dash.click("Filter", "link").click("Fit", "link")
    expect(dash.page.locator("#fit-name")).to_have_text(name)
    saved = dash.settle().download(dash.page.get_by_role("button", name="Save the parameters"))[1]
    assert b"phi,0.51" in saved


def test_an_older_link_finds_its_data_in_the_browser(dash):
    dash.open("fit").page.evaluate(KEEP_UNDER_AN_OLD_KEY, ["0" * 32, TABLE])
    dash.open(f"fit?data={'0' * 32}&{COLUMN}")
    expect(dash.page.locator("#fit-phi-value")).to_contain_text("0.39")


def test_a_link_whose_data_have_expired_keeps_its_choices_for_the_file(dash, browser, server):
    # Too long for a link, but too short for the server to cache, so a recipient finds it nowhere.
    noise = np.random.default_rng(0).random(2000)
    rows = (f"{t},{2 + 50 / (1 + np.exp((270 - t) / 25)) + e:.9f}" for t, e in enumerate(noise))
    table = "\n".join(["Time (s),Dye (mg/L)", *rows]).encode()
    dash.open(f"fit?{COLUMN}").upload("Open a file…", "run.csv", table)
    choices = {"start": "30 s", "baseline": "2.5", "feed": "50 mg/L"}
    for key, text in choices.items():
        dash.type(f"fit-{key}", text)
    assert "leaves out the data of run.csv" in dash.text("left-out")

    with browser.new_context() as elsewhere:
        recipient = Dashboard(elsewhere.new_page(), server.url).open(dash.page.url.removeprefix(server.url))
        expect(recipient.page.locator("#fit-not-here")).to_be_visible()
        assert "kept in this browser" not in recipient.text("fit-source").lower()
        recipient.upload("Open a file…", "run.csv", table)
        assert {key: recipient.page.input_value(f"#fit-{key}") for key in choices} == choices
        assert porosity(recipient) == porosity(dash)
        assert not recipient.errors


def test_an_unseen_instrument_is_put_right_in_its_preview_and_save_keeps_it_all(dash):
    rows = (f"{k},{line}" for k, line in enumerate(TABLE.replace("\t", ",").split("\n")[1:], 1))
    page = (
        dash.open(f"fit?{COLUMN}").upload("Open a file…", "a.csv", "\n".join(["k,u,v", *rows]).encode()).page
    )
    assert "holds the times" in dash.text("fit-verdict")
    page.get_by_label("Column 2, u", exact=True).select_option("Time")
    dash.settle().page.get_by_label("Column 3, v", exact=True).select_option("Curve")
    dash.settle().page.get_by_label("Unit of column 2, u").select_option("In min")
    dash.settle().page.get_by_label("Row 3", exact=True).select_option("Not used")
    fitted = porosity(dash.settle())
    assert (fitted, len(dash.traces("fit-residuals")[-1]["x"])) == (pytest.approx(0.4, abs=0.01), 7)
    assert page.get_by_label("Column 1, k", exact=True).input_value() == "unused"

    saved = dash.download(page.get_by_role("button", name="Save", exact=True))
    assert "Simulated" in dash.click("Example").text("fit-name")
    dash.upload("Open", *saved)
    expect(page.locator("#fit-name")).to_have_text("a.csv")
    assert porosity(dash.settle()) == fitted


def test_pasted_and_dropped_data_are_fitted_and_one_click_predicts(dash):
    page = dash.open(f"fit?{COLUMN}").page
    dash.click("Paste…").page.fill("#fit-text", "no numbers")
    dash.click("Use these data")
    expect(page.locator("#fit-text-message")).to_contain_text("was not opened")
    assert page.input_value("#fit-text") == "no numbers"
    page.fill("#fit-text", TABLE)
    dash.click("Use these data")
    expect(page.locator("#fit-paste")).to_be_hidden()
    assert porosity(dash.settle()) == pytest.approx(0.4, abs=0.01)

    page.evaluate(DROP, TABLE.replace("(min)", "(h)"))
    expect(page.locator("#fit-name")).to_have_text("<b>run.csv")
    assert porosity(dash.settle()) == pytest.approx(24, abs=0.6)
    page.go_back()
    expect(page.locator("#fit-name")).to_have_text("Pasted data")

    before = float(dash.settle().page.get_attribute("#fit-breakthrough-value", "data-exact"))
    dash.click("Twice as fast")
    assert page.input_value("#fit-new_velocity") == "1 mm/s"
    assert dash.traces("fit-prediction")[-1]["x"][0] == pytest.approx(before / 2 * 60)
    dash.click("Copy as Python")
    expect(page.locator("#toast")).to_have_text("Script copied.")
    assert "velocity='1 mm/s'" in page.evaluate("navigator.clipboard.readText()")


def test_epas_workbook_goes_from_its_table_to_a_plant_among_the_real_filters(dash):
    name, page = "pfas-pilot-epa.xlsx", dash.page
    dash.open("fit").upload("Open a file…", name, public_data(name).read_bytes())
    page.get_by_label("Sheet").select_option("Fig3_preAS")
    dash.settle().click("Fit it as a bed of porous grains").click("PFOA").click("ng/L")
    boxes = {
        "length": "91.4 cm",
        "flow_rate": "2.15 L/min",
        "diameter": "10.2 cm",
        "grains": "1.026 mm",
        "phi": "32.1 %",
        "grain_density": "0.803 g/mL",
        "grain_porosity": "0.641",
        "dispersion": "0",
        "film_coefficient": "3.2e-5 m/s",
        "surface_diffusivity": "0",
        "diffusivity": "5e-10 m2/s",
        "new_length": "3 m",
        "new_contact_time": "20 min",
        "new_grains": "8x30",
        "threshold": "4 ng/L",
    }
    for key, text in boxes.items():
        dash.type(f"fit-{key}", text)
    # An independent fit of this column, with these assumptions, gave 90 L/g.
    assert float(page.get_attribute("#fit-K-value", "data-exact")) == pytest.approx(90, rel=0.05)
    assert "K only loosely" in dash.text("fit-verdict")
    drawn = {trace["name"] for trace in dash.traces("fit-curve")}
    assert drawn == {"Measured effluent", "Fitted", "Influent"}
    assert "constant diffusivity scaling" in dash.text("fit-assumptions")
    plant = dash.text("fit-breakthrough")
    assert "Reaches 4 ng/L" in plant

    dash.click("Open this bed in Real filters")
    page.wait_for_selector("#solute-tab-1")
    assert (dash.settle().text("solute-tab-1"), dash.box("bed-thickness")) == ("PFOA", 3)
    dash.click("Fit", "link").page.wait_for_selector("#fit-days")
    dash.settle().page.reload()
    assert dash.settle().text("fit-breakthrough") == plant
    assert {key: page.input_value(f"#fit-{key}") for key in boxes} == boxes
    assert "do not fix K" in dash.click("PFOS").text("fit-verdict")
