import re

from playwright.sync_api import expect

from tests.support import ROOT


def test_the_tutorials_steps_on_the_dashboard_give_its_numbers(dash):
    row = r"^\| (?:Press|Set) \*\*(.*?)\*\*(?: to ([\d.]+))?.*? \| ([\d.]+) \| ([\d.]+) \|"
    steps = re.findall(row, (ROOT / "docs/index.md").read_text("utf-8"), re.MULTILINE)
    assert len(steps) == 4
    dash.open().click("Reset")
    for control, value, C_out, pressure_drop in steps:
        if value:
            dash.type(dash.page.locator("label:visible", has_text=control).first.get_attribute("for"), value)
        else:
            dash.click(control)
        expect(dash.page.locator("[data-number=C_out]").first).to_have_text(C_out)
        expect(dash.page.locator("[data-number=pressure_drop]").first).to_have_text(pressure_drop)
