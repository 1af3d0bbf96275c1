import pytest
from playwright.sync_api import expect

from tests.app.pages.fit.test_page import TABLE
from tests.support import public_data

DROP = """text => {
    const dataTransfer = new DataTransfer();
    dataTransfer.items.add(new File([text], "<b>run.csv"));
    document.body.dispatchEvent(new DragEvent("drop", { dataTransfer, bubbles: true, cancelable: true }));
}"""
# What a restarted server, or another process, sees: a key that it does not hold.
MOVE_TO_A_NEW_KEY = """([old, key]) => new Promise(done => {
    indexedDB.open("homog-fit").onsuccess = ({ target }) => {
        const files = target.result.transaction("files", "readwrite").objectStore("files");
        files.get(old).onsuccess = ({ target }) => {
            files.put({ ...target.result, key }).onsuccess = () => done();
        };
    };
})"""


def porosity(dash):
    return float(dash.page.get_attribute("#fit-phi-value", "data-exact"))


def test_a_loggers_file_is_fitted_and_outlasts_a_mistake_a_reload_and_the_server(dash):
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

    old, new = dash.page.evaluate("homog.session.workspace().options.data"), "0" * 32
    dash.page.evaluate(MOVE_TO_A_NEW_KEY, [old, new])
    dash.page.goto(dash.page.url.replace(old, new))
    expect(dash.page.locator("#fit-phi-value")).to_contain_text("0.51")
    dash.click("Filter", "link").click("Fit", "link")
    expect(dash.page.locator("#fit-name")).to_have_text(name)
    saved = dash.settle().download(dash.page.get_by_role("button", name="Save the parameters"))[1]
    assert b"phi,0.51" in saved
    dash.page.goto(dash.page.url.replace(new, "1" * 32))
    expect(dash.page.locator("#fit-not-here")).to_be_visible()


def test_pasted_and_dropped_data_are_fitted_and_one_click_predicts(dash):
    page = dash.open("fit?length=30+cm&flow=velocity&velocity=0.5+mm/s").page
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
