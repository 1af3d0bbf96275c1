from playwright.sync_api import expect

import homog_core as hc
from homog_core.io.documents import Document
from homog_core.physical.scales import EXAMPLES


def test_limits_take_units_and_show_how_they_were_read(dash):
    scales = EXAMPLES[0].scales  # 2 mm long, with 20 µm cells and k = 50 nm/s
    design = hc.Design(phi=0.8, a=1, Pe=scales.Pe, gamma=scales.gamma, scales=scales)
    dash.open("optimise" + Document(design=design).to_link())
    dash.page.click("#tab-best")
    dash.settle()
    for name, text, shown in [
        ("max_surface", "6e4 m2/m3", "120 m² per m² of face (1.2 dimensionless)"),
        ("min_gap", "wide", '"wide"'),
        ("min_gap", "2,5 um", "2.5 µm (0.125 dimensionless)"),
        ("max_C_out", "40 %", "= 0.4"),
        ("min_lifetime", "1½ d", ""),
        ("deposit", "0,001", "= 0.001"),
    ]:
        dash.type(f"option-{name}", text)
        expect(dash.page.locator(f"#option-{name}-read")).to_contain_text(shown)
    expect(dash.page.locator("#option-min_lifetime-read")).to_have_text("= 1.5 days (0.324 dimensionless)")
