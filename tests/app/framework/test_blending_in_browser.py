import numpy as np
from scipy.interpolate import PchipInterpolator

from benchmarks.blending import PAGE_STUB, READER
from homog_app.framework.frames import packed_track
from homog_app.framework.tracks import spread

BLEND = """track => {
    homog.tracks.want("any");
    homog.tracks.receive({ serial: 1, ...track });
    return Array.from({ length: 601 }, (_, step) => homog.tracks.at("any", step).f);
}"""


def test_frames_are_blended_as_scipys_monotone_cubic_would(browser):
    steps = spread((0, 600), 9)
    x = steps / 600
    rows = np.c_[np.sin(5 * x), np.sqrt(x), x > 0.5, np.exp(-9 * x), 0 * x]
    with browser.new_page() as page:
        page.add_script_tag(content=PAGE_STUB)
        page.add_script_tag(path=READER)
        blended = page.evaluate(BLEND, packed_track(steps, {"f": rows}))
    assert np.abs(blended - PchipInterpolator(steps, rows)(np.arange(601))).max() < 5e-4
