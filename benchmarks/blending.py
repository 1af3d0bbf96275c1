"""Blends a track with the dashboard's own script, which Node.js runs in place of a browser."""

import json
import subprocess
from collections.abc import Sequence
from pathlib import Path

import numpy as np

from homog_app.framework.frames import Track
from homog_core.types import Array

READER = Path(__file__).parents[1] / "assets/0-shared/tracks.js"
# All that the reader asks of the rest of the page.
PAGE_STUB = """globalThis.homog = {
    setProps() {}, sliders: { trackArrived() {} },
    session: { page: () => ({ live: true }), workspace: () => ({}), request: () => ({}) },
    files: { bytes: (text) => Uint8Array.from(atob(text), (letter) => letter.charCodeAt(0)) },
};"""
BLEND = """
const { track, steps } = JSON.parse(require("node:fs").readFileSync(0, "utf8"));
homog.tracks.want("any");
homog.tracks.receive({ serial: 1, ...track });
console.log(JSON.stringify(steps.map((step) => homog.tracks.at("any", step))));
"""


def blended(track: Track, steps: Sequence[int]) -> list[dict[str, Array] | None]:
    """Return the frame that a drag paints at each step, or None where it would ask for the exact result."""
    given = json.dumps({"track": track, "steps": steps}, default=np.ndarray.tolist, allow_nan=False)
    command = ["node", "--eval", PAGE_STUB + READER.read_text("utf-8") + BLEND]
    printed = subprocess.run(command, input=given, stdout=subprocess.PIPE, text=True, check=True).stdout
    return [frame and {key: np.array(frame[key], float) for key in frame} for frame in json.loads(printed)]
