"""Every page's real frames follow the schema, and the browser's script reads back what was packed."""

import base64
import math
from typing import get_args

import numpy as np
import pytest

from benchmarks.blending import blended
from homog_app.framework.frames import Constant, Flag, Key, Part, Quantised, packed_track
from homog_app.framework.refinement import refined
from homog_app.framework.tracks import spread
from homog_app.framework.workspace import Workspace
from homog_app.pages import load_pages
from homog_core import DesignError
from tests.support import ROOT

# Beside the state in which each page opens, these options give it frames with other keys.
STATES = [
    *((path, {}) for path in load_pages()),
    ("/lifetime", {"model": "breakthrough"}),
    ("/optimise", {"tab": "best"}),
    ("/optimise", {"tab": "curve"}),
    ("/real", {"example": "carbon"}),
    ("/real", {"example": "chip"}),
]
RUNS = "own:", "reversed:", "uniform:", "discharged:"


def check_keys(widths):
    """Check each key's form, and its number of values against that of the key that it belongs to."""
    keys = {text: Key.parse(text) for text in widths}
    by_part = {(key.name, key.part): widths[text] for text, key in keys.items()}
    for text, key in keys.items():
        assert key.name.count(":") == key.name.startswith(RUNS), f"{text} has an unknown ending"
        if "absent" in key.flags:
            assert widths[text] == widths[text.removesuffix(":absent")], text
        if key.part == "x" and key.name != "now":  # The clock's line keeps the y that it has.
            assert widths[text] == by_part[key.name, None], text
        elif key.part == "logs":
            assert widths[text] == by_part[key.name, None] == 1, text
        elif key.part not in (None, "x"):
            grid = by_part[key.name, "z"]
            assert math.isqrt(grid) ** 2 == grid, text
            assert by_part[key.name, "scale"] == 2, text
            assert widths[text] == {"z": grid, "inside": grid, "scale": 2}.get(key.part, 1), text


def check_track(track, rows):
    assert (np.diff(track["steps"]) > 0).all()
    for key, packed in track["values"].items():
        assert rows[key].shape[0] == len(track["steps"]), key
        assert np.isfinite(rows[key]).all(), key
        assert set(packed) in (Constant.__required_keys__, Quantised.__required_keys__), key
        if "data" in packed:
            assert len(base64.b64decode(packed["data"])) == 2 * len(track["steps"]) * packed["width"], key
        if key == "unsolved" or key.endswith(":absent"):
            assert set(rows[key].ravel()) <= {0, 1}, key


def check_read_back(track, rows):
    for row, frame in enumerate(blended(track, track["steps"])):
        assert (frame is None) == ("unsolved" in rows and rows["unsolved"][row, 0] == 1)
        for key, packed in track["values"].items() if frame else ():
            sent = rows[key][row].astype(float)
            if f"{key}:absent" in rows:
                sent[rows[f"{key}:absent"][row] == 1] = np.nan
            if packed.get("floor"):
                tolerances = {"rtol": packed["step"], "atol": 1.02 * packed["floor"]}
            else:
                tolerances = {"atol": packed.get("step", 0)}
            np.testing.assert_allclose(frame[key.removesuffix(":nearest")], sent, **tolerances, err_msg=key)


@pytest.mark.usefixtures("node")
@pytest.mark.parametrize(("path", "options"), STATES, ids=str)
def test_a_pages_frames_follow_the_schema(path, options):
    page = load_pages()[path]
    workspace = page.entered(Workspace().with_options(**options))
    exact = page.view(workspace).frame
    check_keys({key: np.size(values) for key, values in exact.items()})
    assert [key for key in exact if np.asarray(exact[key]).dtype.kind not in "bif"] in ([], ["film"])

    tracks = {}
    for slider in page.sliders if page.live else ():
        if slider.read(workspace) is not None and (reach := slider.reach(workspace)):
            steps = np.unique(np.rint(np.interp([0.3, 0.6], [0, 1], reach)).astype(int))
            try:
                rows = page.rows(workspace, slider, slider.scale_in(workspace).values[steps])
            except DesignError:  # This slider has no preview, as those that only pick from a job's result.
                continue
            track = packed_track(steps, rows, page.logarithmic)
            check_keys({key: table.shape[1] for key, table in rows.items()})
            check_track(track, rows)
            tracks[frozenset(rows)] = track, rows
    assert bool(tracks) == page.live
    for track, rows in tracks.values():
        check_read_back(track, rows)


@pytest.mark.parametrize(
    "widths",
    [
        {"C": 3, "C:x": 2},
        {"C:x": 3},
        {"C:neraest": 1},
        {"C:absent:x": 1},
        {"m:z": 8, "m:scale": 2},
        {"m:z": 9},
    ],
)
def test_the_check_of_keys_finds_a_fault(widths):
    with pytest.raises((AssertionError, KeyError)):
        check_keys(widths)


def test_the_manual_describes_every_ending_and_field():
    text = (ROOT / "docs/developing/frames.md").read_text("utf-8")
    endings = [f":{ending}" for ending in (*get_args(Part), *get_args(Flag))]
    for word in *endings, *Constant.__annotations__, *Quantised.__annotations__:
        assert f"`{word}`" in text


@pytest.mark.usefixtures("node")
def test_a_colour_scale_keeps_its_ends_however_small():
    rows = {"map:scale": np.array([[1e-20, 1e-8], [1e-60, 1e-48]])}
    [frame] = blended(packed_track(np.array([0, 2]), rows, ["map:scale"]), [1])
    assert np.log10(frame["map:scale"]) == pytest.approx([-40, -28], abs=1e-3)


def test_a_track_gets_extra_frames_only_where_a_number_bends():
    def refined_steps(number):
        steps, frames = refined(lambda steps: [{"n": number(step)} for step in steps], first, ["n"])
        assert [frame["n"] for frame in frames] == [number(step) for step in steps]
        return np.setdiff1d(steps, first)

    first = spread((0, 200), 9)
    assert not refined_steps(lambda step: np.exp(step / 10)).size
    added = refined_steps(lambda step: 1 + 1e3 / (201 - step) ** 2.5)
    assert added.min() > 130
    assert added.max() > 195
