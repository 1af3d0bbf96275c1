import numpy as np
from scipy.interpolate import PchipInterpolator

from homog_app.framework.tracks import _pack, spread
from tests.support import ROOT

BLEND = """track => {
    homog.tracks.want("any");
    homog.tracks.receive({ serial: 1, ...track });
    return Array.from({ length: 601 }, (_, step) => homog.tracks.at("any", step).f);
}"""
LOOP = """window.homog = {
    setProps() {}, sliders: { trackArrived() {} },
    session: { page: () => ({ live: true }), workspace: () => ({}), request: () => ({}) },
    files: { bytes: (text) => Uint8Array.from(atob(text), (letter) => letter.charCodeAt(0)) },
}"""


def test_frames_are_blended_as_scipys_monotone_cubic_would(browser):
    steps = spread((0, 600), 9)
    x = steps / 600
    rows = np.c_[np.sin(5 * x), np.sqrt(x), x > 0.5, np.exp(-9 * x), 0 * x]
    with browser.new_page() as page:
        page.add_script_tag(content=LOOP)
        page.add_script_tag(path=ROOT / "assets/0-shared/tracks.js")
        blended = page.evaluate(BLEND, {"steps": steps.tolist(), "values": {"f": _pack(rows, False)}})
    assert np.abs(blended - PchipInterpolator(steps, rows)(np.arange(601))).max() < 5e-4
