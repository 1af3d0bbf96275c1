import numpy as np
import pytest
from playwright.sync_api import expect

import homog_core as hc
from tests.app.driver import PAPER, Dashboard, Server

GRAPHS = "concentration", "permeability", "diffusivity", "anisotropy"
OPENING = {"gradient": -0.2, "a": 1.5}


def exact(phi=0.8, gradient=-0.3, a=1, Pe=1, gamma=1, inlet="fixed"):
    return hc.solve_filter(hc.Medium(phi=hc.Linear(phi, gradient), a=a), Pe=Pe, gamma=gamma, inlet=inlet)


def assert_shows(dash, solution):
    assert dash.number("C_out") == pytest.approx(solution.C_out, abs=1e-12)
    assert dash.number("pressure_drop") == pytest.approx(solution.pressure_drop, rel=1e-12)
    assert dash.traces("concentration")[0]["y"] == pytest.approx(solution.C.tolist(), abs=1e-12)
    assert dash.drawn("concentration").count("L") == len(solution.x) - 1
    assert not dash.stale()


def test_the_page_opens_on_a_graded_anisotropic_filter_and_fits_the_window(dash):
    requests = []
    dash.page.on("request", lambda request: requests.append(request.url))
    assert_shows(dash.open(), exact(**OPENING))
    K_ratio, D_ratio = (np.array(trace["y"]) for trace in dash.traces("anisotropy"))
    assert 2 < K_ratio[0] < K_ratio[-1] / 2
    assert D_ratio[-1] > 1.2
    assert dash.page.locator("#lattice #row").get_attribute("d").count("M") == 20
    for id in (*GRAPHS, "lattice", "units-physical"):
        expect(dash.page.locator(f"#{id}")).to_be_in_viewport(ratio=0.99)
    assert dash.page.evaluate("document.documentElement.scrollHeight") <= 900
    assert all(url.startswith((dash.url, "data:", "blob:")) for url in requests)
    assert_shows(dash.type("phi-mid-box", 0.65), exact(0.65, **OPENING))


def test_the_papers_filter_is_a_preset_with_its_reference_values(dash):
    dash.open().page.select_option("#preset", "φ falling, a = 1")
    dash.settle()
    assert [dash.text(id) for id in ("C-out", "pressure-drop")] == ["0.5205", "61.01"]
    assert dash.number("uniform-C_out") == pytest.approx(0.5235442, abs=1e-5)
    assert dash.number("follower-middle") == pytest.approx(np.sqrt(0.2 / np.pi))
    dash.click("Geometry, pressure, uptake")
    assert [trace["name"] for trace in dash.traces("geometry")] == ["φ", "R", "a"]
    assert dash.traces("pressure")[0]["y"][0] == pytest.approx(61.00656, rel=3e-5)
    assert dash.traces("uptake")[0]["y"] == pytest.approx(exact().uptake.tolist())


def test_a_line_explains_why_the_headlines_exceed_one_for_as_long_as_they_do(dash):
    def total():
        return dash.number("C_out") + dash.number("percent_removed") / 100

    note, offer = dash.open().page.locator("#inlet-note"), dash.page.get_by_text("Use the flux inlet")
    expect(note).to_contain_text("extra solute diffuses in at a fixed inlet")
    assert (total() > 1.1, note.is_visible(), note.bounding_box()["height"] < 24) == (True, True, True)

    place = dash.page.locator("#concentration").bounding_box()
    move = dash.grab("Pe")
    dash.await_track("Pe")
    move(0.5)
    assert (total(), note.is_visible()) == (pytest.approx(1, abs=1e-3), False)
    assert dash.page.locator("#concentration").bounding_box() == place
    move(0)
    expect(note).to_be_visible()
    dash.release().type("Pe-box", 0)
    assert (note.is_visible(), offer.is_visible()) == (True, False)

    dash.type("Pe-box", 1).click("Pin").click("Use the flux inlet")
    assert_shows(dash, exact(**OPENING, inlet="flux"))
    assert (total(), note.is_visible()) == (pytest.approx(1), False)
    assert "diffuses in at a fixed inlet" in dash.text("comparison")


def test_everything_follows_a_drag_with_no_request_and_release_is_exact(dash):
    dash.open(PAPER).type("a-mid-box", 1.5)
    move = dash.grab("phi-mid")
    dash.await_track("phi-mid")
    posts, seen = [], []
    dash.page.on("request", lambda request: request.method == "POST" and posts.append(request))
    axis = "JSON.stringify(homog.plotOf('permeability')._fullLayout.yaxis.range)"
    held = dash.page.evaluate(axis)
    for share in -0.03, -0.06, -0.09, -0.12:
        move(share)
        seen.append([*map(dash.drawn, GRAPHS), dash.page.inner_html("#lattice"), dash.text("C-out")])
        solution = exact(dash.box("phi-mid"), a=1.5)
        assert dash.number("C_out") == pytest.approx(solution.C_out, abs=2e-4)
    assert all(len(set(states)) == 4 for states in zip(*seen, strict=True))
    assert not posts
    assert dash.page.evaluate(axis) == held

    # The painted line ends on the pixel where Plotly then draws the exact one.
    painted = dash.drawn("concentration").split("L")[-1].split(",")
    dash.release()
    assert len(posts) == 1
    assert_shows(dash, solution)
    drawn = dash.drawn("concentration").split("L")[-1].split(",")
    assert list(map(float, painted)) == pytest.approx(list(map(float, drawn)), abs=0.3)


def test_a_drag_that_ends_where_it_began_is_exact_too(dash):
    move = dash.open(PAPER).grab("Pe")
    dash.await_track("Pe")
    move(0.2)
    move(0)
    dash.release()
    assert_shows(dash, exact(Pe=dash.box("Pe")))


def test_quick_changes_on_a_slow_network_all_count(dash):
    dash.open(PAPER)
    network = dash.page.context.new_cdp_session(dash.page)
    network.send("Network.enable")
    slow = {"offline": False, "latency": 400, "downloadThroughput": -1, "uploadThroughput": -1}
    network.send("Network.emulateNetworkConditions", slow)
    dash.grab("phi-mid")(-0.1)
    dash.page.mouse.up()
    dash.page.get_by_role("button", name="Reverse").click()
    dash.grab("gamma")(0.1)
    dash.page.mouse.up()
    dash.click("Fixed flux")
    assert dash.box("phi-mid") < 0.75
    assert dash.box("gamma") > 2
    assert_shows(dash, exact(dash.box("phi-mid"), 0.3, gamma=dash.box("gamma"), inlet="flux"))


def test_the_keyboard_moves_a_slider_and_reaches_zero(dash):
    dash.open(PAPER).page.focus("#phi-mid-box")
    for key in "Tab", "ArrowLeft", "ArrowLeft", "PageDown", "ArrowRight":
        dash.page.keyboard.press(key)
    assert dash.settle().box("phi-mid") == 0.789
    thumb = dash.page.get_by_role("slider", name="Péclet number Pe")
    thumb.press("Home")
    assert_shows(dash.settle(), exact(0.789, Pe=0))
    expect(thumb).to_have_attribute("aria-valuetext", "0")


def test_a_typed_value_is_kept_exactly_even_off_the_track(dash):
    dash.open(PAPER).type("phi-mid-box", 0.71234567).type("gamma-box", "2e6")
    assert_shows(dash, exact(0.71234567, gamma=2e6))
    dash.type("gamma-box", "")
    assert dash.text("gamma-message") == "Adsorption rate needs a number."
    assert dash.stale()
    assert_shows(dash.type("gamma-box", "2e6"), exact(0.71234567, gamma=2e6))


def test_an_impossible_design_says_why_and_recovers_within_the_drag(dash):
    move = dash.open(PAPER).grab("phi-mid")
    dash.await_track("phi-mid")
    move(0.15)
    expect(dash.page.locator("#phi-mid-message")).to_contain_text("The obstacles vanish for x <")
    assert dash.stale()
    move(-0.05)
    expect(dash.page.locator("#phi-mid-message")).to_be_empty()
    assert not dash.stale()
    move(0.15)
    assert dash.release().box("phi-mid") > 0.9
    assert dash.stale()
    assert_shows(dash.type("phi-gradient-box", 0), exact(dash.box("phi-mid"), 0))

    dash.type("Pe-box", 0).click("Fixed flux")
    assert "feeds nothing" in dash.text("Pe-message")


def test_the_track_shows_its_attainable_part(dash):
    style = dash.open(PAPER).page.get_attribute("[data-slider=phi-mid]", "style")
    ends = [0.09 + 0.0091 * float(part.split(":")[1].strip(" %")) for part in style.split(";")[:2]]
    assert ends == pytest.approx([1 - np.pi / 4 + 0.15, 0.85], abs=1.1e-3)


def test_pairs_presets_reverse_and_reset(dash):
    dash.open(PAPER).click("R and a")
    expect(dash.page.locator("#phi-mid")).to_be_hidden()
    assert dash.text("follower-name") == "Porosity φ follows"
    assert dash.number("C_out") == pytest.approx(0.5205, abs=0.005)
    dash.grab("R-mid")(0.1)
    assert dash.release().number("C_out") < 0.5

    assert dash.page.locator("#preset optgroup[label^=Figure] option").count() == 6 + 18
    dash.page.select_option("#preset", "φ falling, R = 0.4")
    assert dash.settle().number("C_out") == pytest.approx(0.5908278, abs=1e-5)
    assert dash.click("Reverse").number("C_out") == pytest.approx(0.640058, abs=1e-5)
    assert_shows(dash.click("Reset"), exact(**OPENING))


def test_six_pins_stay_on_the_plots_and_in_the_table(dash):
    dash.open(PAPER)
    for Pe in range(6):
        dash.type("Pe-box", Pe).click("Pin")
    assert len(dash.traces("concentration")) == 2 + 6
    assert len(dash.traces("anisotropy")) == 2 + 12
    assert "0.4038" in dash.page.locator("#comparison tbody tr").nth(1).inner_text()
    assert "which is the most" in dash.click("Pin").text("pin-message")
    assert dash.click("Remove pin A").click("Open pin A").box("Pe") == 1
    assert len(dash.traces("concentration")) == 2 + 5


def test_a_zoom_survives_a_drag_and_keeps_the_new_curve(dash):
    box = dash.open(PAPER).page.locator("#concentration").bounding_box()
    dash.page.mouse.move(box["x"] + 200, box["y"] + 60)
    dash.page.mouse.down()
    dash.page.mouse.move(box["x"] + 500, box["y"] + 300, steps=4)
    dash.release().grab("phi-mid")(-0.1)
    dash.release()
    assert dash.page.evaluate("homog.plotOf('concentration')._fullLayout.xaxis.range[0]") > 0.1
    assert dash.traces("concentration")[0]["y"] == pytest.approx(exact(dash.box("phi-mid")).C.tolist())


def test_the_page_says_when_the_server_goes_and_catches_up_when_it_returns(context):
    server = Server()
    dash = Dashboard(context.new_page(), server.url)
    try:
        dash.open(PAPER)
        server.stop()
        expect(dash.page.locator("#offline")).to_contain_text("not answering")
        dash.page.get_by_role("button", name="Reverse").click()
        assert dash.stale()
        server = Server(server.port)
        assert_shows(dash.settle(), exact(gradient=0.3))
        expect(dash.page.locator("#offline")).to_be_hidden()
    finally:
        dash.page.close()
        server.stop()
