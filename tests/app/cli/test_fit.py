import json
import shlex

import pytest
from typer.testing import CliRunner

from homog_app.cli import app
from homog_core.studies.fitting.examples import logger_file

READING = "--start 'feed on' --baseline 1.5 --feed 50"
COLUMN = "--length 20cm --flow-rate 30mL/min --diameter 25mm --delay 15s"


def fit(flags, model="tracer"):
    return CliRunner().invoke(app, ["fit", "-", *shlex.split(flags)], input=logger_file(model))


def test_a_tracer_is_fitted_and_a_faster_column_breaks_through_sooner():
    same, faster = (
        json.loads(fit(f"{READING} {COLUMN} --json {flag}").stdout)
        for flag in ("--threshold 0.1", "--predict-flow-rate 1mL/s")
    )
    assert same["phi"] == pytest.approx(0.41, abs=3 * same["error_of_phi"])
    assert faster["breakthrough_time_s"] == pytest.approx(same["breakthrough_time_s"] / 2)


def test_a_saturating_run_prints_its_curve():
    result = fit(
        f"{READING} {COLUMN} --model saturating --phi 0,41 --dispersion 0 --history --csv", "saturating"
    )
    heading, *rows = result.stdout.splitlines()
    assert (heading, len(rows)) == ("time_s,measured,fitted,residual", 161)


def test_warnings_go_to_standard_error():
    result = fit(f"{READING} {COLUMN} --length 5cm")
    assert (result.exit_code, "impossible" in result.stderr, "Porosity" in result.stdout) == (0, True, True)


@pytest.mark.parametrize(
    ("flags", "words"),
    [(COLUMN, '--start "feed on"'), (READING, "Length is missing"), (f"{READING} --phi x", "--phi")],
)
def test_what_is_missing_or_wrong_is_named(flags, words):
    result = fit(flags)
    assert (result.exit_code, result.stdout) == (2, "")
    assert words in result.stderr
