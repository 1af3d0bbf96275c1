"""On the pages whose solves are slow, a drag repaints with no request, and its release is exact."""

import numpy as np
import pytest
from playwright.sync_api import expect

DRAWN = """id => [...homog.plotOf(id).querySelectorAll('path.js-line, path.point, image')]
    .map(part => part.getAttribute('d') + part.getAttribute('transform') + part.href?.baseVal).join()"""
COLOURS = """async id => {
    const picture = new Image(), grid = document.createElement('canvas').getContext('2d');
    picture.src = homog.plotOf(id).querySelector('image').href.baseVal;
    await picture.decode();
    grid.drawImage(picture, 0, 0, 8, 8);
    return [...grid.getImageData(0, 0, 8, 8).data];
}"""


def drag(dash, slider, graph, reach):
    """The button is left down."""
    move = dash.grab(slider)
    dash.await_track(slider)
    posts, seen = [], set()
    dash.page.on("request", lambda request: request.method == "POST" and posts.append(request))
    for share in np.linspace(0, reach, 4)[1:]:
        move(share)
        seen.add(dash.page.evaluate(DRAWN, graph))
    assert (len(seen), posts) == (3, [])


def ticks(dash, graph):
    return dash.page.locator(f"#{graph} .cbaxis text").all_text_contents()


@pytest.mark.parametrize(
    ("address", "number"), [("lifetime", "lifetime"), ("lifetime?model=breakthrough", "breakthrough_time")]
)
def test_a_life_and_a_breakthrough_follow_a_drag(dash, address, number):
    opening = dash.open(address).number(number)
    drag(dash, "phi-mid", "history", -0.12)
    shown = dash.number(number)
    assert shown != pytest.approx(opening, rel=0.03)
    assert shown == pytest.approx(dash.release().number(number), rel=0.01)


def test_the_checks_models_follow_a_drag_until_it_is_run(dash):
    drag(dash.open("check"), "gamma", "check-averages", 0.12)
    shown = dash.number("check-C_out_fast")
    assert shown == pytest.approx(dash.release().number("check-C_out_fast"), rel=0.01)


def test_a_sheet_with_its_ports_and_its_colour_bar_follows_a_drag(dash):
    labels = ticks(dash.open("sheet"), "own-pressure")
    outlet = dash.page.locator("#own-plume .annotation").nth(1)
    drag(dash, "outlet-start", "own-plume", -0.4)
    assert float(ticks(dash, "own-pressure")[-1]) < 0.9 * float(labels[-1])
    drop, colours, place = (
        dash.number("own-pressure_drop"),
        dash.page.evaluate(COLOURS, "own-plume"),
        outlet.bounding_box(),
    )
    assert drop == pytest.approx(dash.release().number("own-pressure_drop"), rel=0.02)
    assert colours == pytest.approx(dash.page.evaluate(COLOURS, "own-plume"), abs=25)
    assert place["y"] == pytest.approx(outlet.bounding_box()["y"], abs=2)
    assert [float(tick) for tick in ticks(dash, "own-pressure")] == [0, 5, 10, 15, 20]


def test_the_map_and_the_current_design_follow_a_drag_with_no_search(dash):
    dot = dash.open("optimise").page.locator("#sweep-map .scatterlayer path.point")
    drag(dash, "phi-mid", "sweep-map", -0.12)
    place = dot.bounding_box()
    dash.release()
    assert place == pytest.approx(dot.bounding_box(), abs=1)

    # Another spacing has other contours, so the old ones must not show over the coarse map.
    contours = dash.page.locator("#sweep-map .tracecontours")
    drag(dash, "a-mid", "sweep-map", -0.06)
    assert not contours.is_visible()
    dash.release()
    assert contours.is_visible()

    for tab, graph in ("Best design", "best-concentration"), ("Trade-off", "trade-off-plot"):
        drag(dash.click(tab), "gamma", graph, 0.06)
        shown = dash.traces(graph)[0]["y"][-1]
        assert shown == pytest.approx(dash.release().traces(graph)[0]["y"][-1], rel=0.01)


@pytest.mark.parametrize(
    ("address", "slider", "graph"),
    [("real", "mat-fibre-diameter", "real-curve"), ("lifetime", "phi-mid", "history")],
)
def test_a_drag_leaves_a_pins_curve_alone_and_dims_its_table(dash, address, slider, graph):
    before = len(dash.open(address).traces(graph))
    assert len(dash.click("Pin").traces(graph)) > before
    # Plotly draws each trace in a group that its full data name, and a drag must paint into the same.
    uids = "id => ['data', '_fullData'].map(key => homog.plotOf(id)[key].map(trace => trace.uid))"
    given, drawn = dash.page.evaluate(uids, graph)
    assert given == drawn
    drag(dash, slider, graph, -0.06)
    expect(dash.page.locator("#comparison")).to_have_css("opacity", "0.35")
    expect(dash.release().page.locator("#comparison")).to_have_css("opacity", "1")


def test_a_jobs_result_is_dimmed_during_a_drag(dash):
    dash.open("check?check-cells=2").page.click("#check-start")
    expect(dash.page.locator("#check-job")).to_have_attribute("data-state", "done", timeout=60_000)
    move = dash.settle().grab("phi-mid")
    dash.await_track("phi-mid")
    move(-0.06)
    expect(dash.page.locator("[data-job-result=check]")).to_have_css("opacity", "0.35")
    dash.release()


def test_a_refused_value_leaves_no_message_once_the_drag_has_moved_on(dash):
    slider = "chip-pillar-diameter"
    dash.open("real?example=chip")
    # The second move comes while the first, which is refused, is in flight.
    dash.page.evaluate("id => [900, 10.2].forEach(to => homog.session.act('slide', {id, to}, id))", slider)
    assert dash.settle().box(slider) == 10.2
    assert dash.text(f"{slider}-message") == ""
