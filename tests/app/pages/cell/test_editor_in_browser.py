import numpy as np
import pytest
from playwright.sync_api import expect

import homog_core as hc
from homog_app.pages.cell.drawing import from_text
from homog_core.io.documents import from_link
from tests.app.driver import PAPER
from tests.app.pages.cell.test_in_browser import copied_numbers, fields, options, trace
from tests.app.pages.test_every_page_in_browser import serious_findings
from tests.tabulated import CIRCLE, tabulate_circle


def shapes(dash):
    return from_text(options(dash.settle())["cell-shapes"])


def rectangle(dash, selector):
    """In one step, as the canvas may be drawn again between two."""
    script = "s => document.querySelector(`#cell-canvas ${s}`).getBoundingClientRect().toJSON()"
    return dash.page.evaluate(script, selector)


def pixel(dash, x, y):
    box = rectangle(dash, ".box")
    return box["x"] + box["width"] / 2 + x * box["height"], box["y"] + (0.5 - y) * box["height"]


def handle(dash, name):
    box = rectangle(dash, f"[aria-label='{name}']")
    return box["x"] + box["width"] / 2, box["y"] + box["height"] / 2


def drag(dash, start, *path):
    dash.page.mouse.move(*start)
    dash.page.mouse.down()
    for point in path:
        dash.page.mouse.move(*pixel(dash, *point))
    dash.page.mouse.up()


def press(dash, keys):
    for key in keys.split():
        dash.page.keyboard.press(key)


def stop_solving(dash):
    """Drawing the fields of each step would double the time of a test that is not about them."""
    dash.page.evaluate(
        """() => {
            const set = homog.setProps;
            homog.setProps = (id, props) => id === 'cell-fields-request' || set(id, props);
        }"""
    )


def near(expected):
    """Within a pixel or two."""
    return pytest.approx(np.array(expected), abs=0.01)


def test_the_pointer_moves_turns_resizes_and_draws_and_an_error_loses_nothing(dash):
    fields(dash.open("cell?cell-shapes=v1*ellipse_0.3_0.1_0_0_0"))
    drag(dash, pixel(dash, 0.1, 0), (0.2, 0.2))
    drag(dash, handle(dash, "Second semi-axis"), (0.1, 0.35))
    drag(dash, handle(dash, "Turn"), (0.1 - 0.4 * np.cos(np.pi / 6), 0))
    [ellipse] = shapes(dash)
    assert [*ellipse["centre"], ellipse["a"], ellipse["b"], ellipse["angle"] / 100] == near(
        [0.1, 0.2, 0.3, 0.15, 0.3]
    )
    cell = hc.solve_cell(1, [hc.Ellipse(ellipse["a"], ellipse["b"], ellipse["angle"])])
    assert fields(dash).number("K12") == pytest.approx(cell.K[0, 1], rel=1e-4)
    K = trace(dash, "cell-tensors", "K")
    z = np.array(K["x"]) + 1j * np.array(K["y"])
    assert np.angle(z[np.abs(z).argmax()], deg=True) % 180 == pytest.approx(cell.K_angle, abs=3)
    printed = copied_numbers(dash)
    assert [printed["K12"], printed["D11"]] == pytest.approx(
        [dash.number("K12"), dash.number("D11")], rel=1e-5
    )

    dash.page.get_by_label("Draw polygon").click()
    corners = [(-0.4, -0.4), (-0.1, -0.4), (-0.1, -0.2), (-0.4, -0.2)]
    for corner in [*corners, corners[0]]:
        dash.page.mouse.click(*pixel(dash, *corner))
    assert shapes(dash)[1]["points"] == near(corners)
    drag(dash, handle(dash, "Point 3"), (-0.3, -0.55))
    assert "Obstacle 2: The polygon's outline crosses" in fields(dash, "none").text("cell-report-message")
    dash.page.reload()
    assert fields(dash, "none").page.locator("#cell-canvas .obstacle").count() == 2
    stop_solving(dash)
    dash.page.mouse.click(*pixel(dash, -0.28, 0.55))  # its image in the next cell
    assert len(shapes(dash.click("Delete"))) == 1
    assert len(shapes(dash.click("Undo"))) == 2
    assert shapes(dash.click("Redo")) == [ellipse]

    dash.page.get_by_label("Draw curve").click()
    ring = [(-0.2 + 0.15 * np.cos(t), -0.25 + 0.15 * np.sin(t)) for t in np.linspace(0, 6.8, 25)]
    drag(dash, pixel(dash, *ring[0]), *ring)
    curve = hc.Spline(shapes(dash)[1]["points"])
    assert curve.area == pytest.approx(np.pi * 0.15**2, rel=0.05)
    drawn = dash.page.evaluate("shape => homog.shapes.centroid(shape)", curve.stored())
    assert drawn == pytest.approx(curve.centroid, abs=1e-5)


def test_the_keyboard_does_all_that_the_pointer_does(dash):
    dash.open("cell?cell-shapes=v1&cell-spacing=2")
    assert "empty" in fields(dash, "none").text("cell-report-message")
    stop_solving(dash)
    dash.page.get_by_label("Add ellipse").press("Enter")
    [fresh] = shapes(dash)
    press(dash, "ArrowRight ArrowRight ArrowUp [ [ + Tab Tab ArrowUp")
    [moved] = shapes(dash)
    # The address holds the centre at a = 1.
    assert [*moved["centre"], moved["angle"], moved["a"]] == pytest.approx(
        [0.01, 0.01, 10, 1.05 * fresh["a"]]
    )
    assert moved["b"] == pytest.approx(1.05 * fresh["b"] + 0.01, abs=3e-4)
    dash.page.get_by_label("Semi-axis 1").fill("-1")
    press(dash, "Enter")
    assert "must be a number from" in dash.settle().text("cell-inspector-message")
    dash.page.get_by_label("Semi-axis 1").fill("0.25")
    press(dash, "Enter")
    assert shapes(dash)[0]["a"] == 0.25
    assert serious_findings(dash.page) == []

    dash.page.get_by_label("Ellipse 1 of 1").press("Delete")
    dash.page.get_by_label("Draw polygon").press("Enter")
    press(dash, "Space" + " ArrowRight" * 4 + " Space" + " ArrowUp" * 4 + " Space Enter")
    [triangle] = shapes(dash)
    assert hc.Polygon(triangle["points"]).area == pytest.approx(0.02, rel=1e-3)
    press(dash, "Tab Enter")
    assert len(shapes(dash)[0]["points"]) == 4
    press(dash, "Control+z")
    assert shapes(dash) == [triangle]


def test_a_finger_moves_an_obstacle_on_a_phone(dash):
    dash.page.set_viewport_size({"width": 390, "height": 844})
    touch = dash.page.context.new_cdp_session(dash.page)
    touch.send("Emulation.setTouchEmulationEnabled", {"enabled": True})
    stop_solving(dash.open("cell?cell-shapes=v1*circle_0.2_0_0"))
    for kind, y in (("touchStart", 0), ("touchMove", 0.1), ("touchMove", 0.3)):
        place = dict(zip("xy", pixel(dash, 0, y), strict=True))
        touch.send("Input.dispatchTouchEvent", {"type": kind, "touchPoints": [place]})
    touch.send("Input.dispatchTouchEvent", {"type": "touchEnd", "touchPoints": []})
    assert shapes(dash)[0]["centre"] == near([0, 0.3])
    assert dash.page.evaluate("[scrollY, document.documentElement.scrollWidth]") == [0, 390]


def test_the_switch_and_the_gallery_lead_to_a_filter_that_is_live_for_the_shape(dash):
    dash.open("cell" + PAPER).click("Staggered")
    assert dash.number("K11") == pytest.approx(hc.properties(phi=0.8, a=1, lattice="staggered").K11)
    assert "One sealed pocket" in fields(dash.click("Own shapes").click("Pocket")).text("cell-report-message")
    assert "Blocked along the filter" in fields(dash.click("Wall")).text("cell-report-message")
    assert "cannot be graded" in dash.click("Use in the filter").text("cell-use-message")
    stop_solving(dash)
    assert len(shapes(dash.click("Undo"))) == 4

    tabulate_circle()  # The filter's page tests the job that would.
    dash.click("Circle").page.get_by_label("Circle 1 of 1").click()
    dash.page.fill("#cell-inspector [name=Radius]", str(CIRCLE.R))
    dash.page.click("#cell-use")
    expect(dash.page.locator("#C-out")).not_to_be_empty()
    assert from_link(dash.settle().page.url).design.obstacles == (CIRCLE,)
    move = dash.grab("phi-mid")
    dash.await_track("phi-mid")
    move(-0.02)
    during = dash.number("C_out")
    design = from_link(dash.release().page.url).design
    circles = hc.solve_filter(hc.Medium(**design.profiles), **design.conditions)
    assert [during, dash.number("C_out")] == pytest.approx([circles.C_out] * 2, rel=2e-3)
    dash.click("Cell", role="link").click("Mid-point")
    assert 1 - np.pi * (dash.box("cell-scale") * CIRCLE.R) ** 2 == pytest.approx(design.phi.mid)
