"""Nothing that a user types is lost: to a switch, another page, a reload, a saved file or a link."""

import pytest
from playwright.sync_api import expect

from homog_core.io.documents import from_json, from_link
from tests.app.driver import Dashboard


def value(dash, id):
    return dash.page.input_value(f"#{id}")


def reload(dash):
    dash.page.reload()
    return dash.settle()


def go(dash, title, shows):
    dash.click(title, "link").page.wait_for_selector(shows)
    return dash.settle()


def save(dash):
    return dash.download(dash.page.get_by_role("button", name="Save", exact=True))[1]


def copied(dash, button):
    dash.page.evaluate("document.getElementById('toast').textContent = ''")
    dash.page.get_by_role("button", name=button, exact=True).click()
    expect(dash.page.locator("#toast")).to_contain_text("copied")
    return dash.page.evaluate("navigator.clipboard.readText()")


def test_switched_off_values_come_back_in_their_own_units_even_after_a_reload(dash):
    dash.open().click("Physical").click("Compressible").type("stiffness-box", "2,5 kPa")
    dash.type("scale-adsorption", "3 mm/h").click("Perfect sink").click("Rigid")
    dash.type("scale-cell_height", "0.1 mm").click("Compressible").click("Perfect sink")
    assert (value(dash, "stiffness-box"), value(dash, "scale-adsorption")) == ("2,5 kPa", "3 mm/h")
    before = from_link(dash.click("The paper's model").page.url).design
    assert before.stiffness * 1.002e-3 * 1e-9 / 1e-4**2 == pytest.approx(2500)

    reload(dash.click("Dimensionless")).click("Physical")
    assert from_link(dash.page.url).design == before
    assert value(dash, "scale-cell_height") == "0.1 mm"


def test_refused_text_stays_with_its_message_until_it_is_mended(dash):
    dash.open().click("Physical").type("scale-length", "3 kg").type("scale-velocity", "4 µm/s")
    for step in lambda: None, lambda: reload(dash):
        step()
        assert value(dash, "scale-length") == "3 kg"
        assert "Filter length" in dash.text("scale-length-message")
        assert dash.stale()
    for button in "Copy as Python", "Copy link":
        copied(dash, button)
        assert "leaves out “3 kg”" in dash.text("toast")
    assert not dash.click("Dimensionless").stale()
    assert dash.click("Physical").stale()
    assert not dash.type("scale-length", "3 mm").stale()
    assert dash.text("scale-length-message") == ""


def test_a_link_a_file_and_a_script_include_the_box_being_typed_in(dash):
    dash.open().page.fill("#Pe-box", "7")
    assert from_link(copied(dash, "Copy link")).design.Pe == 7
    dash.page.fill("#Pe-box", "8")
    assert from_json(save(dash)).design.Pe == 8
    dash.settle().page.fill("#Pe-box", "9")
    assert "Pe=9.0" in copied(dash, "Copy as Python")
    dash.page.fill("#Pe-box", "6")
    assert reload(dash).box("Pe") == 6


def test_a_reload_while_the_menu_opens_a_page_keeps_the_design_and_that_pages_settings(dash):
    go(dash.open().type("Pe-box", "7"), "Check", "#check-cells-box").type("check-cells-box", "9")
    go(dash, "Filter", "#phi-mid-box").page.route("**/_dash-update-component*", lambda route: None)
    dash.page.evaluate("document.querySelector('header nav a[href*=check]').click()")
    dash.page.wait_for_url("**/check*")
    dash.page.unroute_all(behavior="ignoreErrors")
    assert (reload(dash).box("Pe"), dash.box("check-cells")) == (7, 9)


def test_a_double_click_on_remove_removes_one_pin(dash):
    dash.open().click("Pin").click("Reverse").click("Pin")
    dash.page.get_by_role("button", name="Remove pin A").dblclick()
    assert len(from_link(dash.settle().page.url).pins) == 1


def test_a_link_is_copied_over_plain_http_which_has_no_clipboard_api(dash, server):
    plain = Dashboard(dash.page.context.new_page(), "http://classroom.test/")
    # The name stands for the test's own server. It is not localhost, so the page is no secure context.
    plain.page.route(
        f"{plain.url}**",
        lambda route: route.fulfill(
            response=route.fetch(url=route.request.url.replace(plain.url, server.url))
        ),
    )
    plain.open().page.fill("#Pe-box", "7")
    assert plain.page.evaluate("navigator.clipboard") is None
    plain.page.get_by_role("button", name="Copy link").click()
    expect(plain.page.locator("#toast")).to_have_text("Link copied.")
    plain.page.focus("#name")
    plain.page.evaluate("document.getElementById('name').removeAttribute('maxlength')")
    plain.page.keyboard.press("ControlOrMeta+V")
    assert from_link(value(plain, "name")).design.Pe == 7
    plain.page.unroute_all(behavior="ignoreErrors")
    plain.page.close()


def test_a_page_is_found_as_it_was_left_and_a_saved_file_reopens_it(dash):
    dash.open("check").type("check-cells-box", 7)
    go(dash, "Cell", "#cell-page").click("Own shapes").click("Pocket")
    drawing, saved = dash.page.evaluate("homog.drawing.now()"), save(dash)
    assert go(reload(dash), "Check", "#check-cells-box").box("check-cells") == 7

    dash.open().upload("Open", "mine.json", saved).page.wait_for_selector("#cell-canvas")
    assert dash.settle().page.evaluate("homog.drawing.now()") == drawing
    assert go(dash, "Check", "#check-cells-box").box("check-cells") == 7
