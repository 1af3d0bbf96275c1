import json
from contextlib import suppress

import numpy as np
import plotly.graph_objects as go
import pytest
from typer.testing import CliRunner

import homog_core as hc
from homog_app.cli import app
from homog_app.framework.actions import EXAMPLE_DESIGNS
from homog_app.framework.jobs.report import Report
from homog_app.framework.workspace import Workspace
from homog_app.pages.lifetime import background
from homog_app.pages.lifetime.page import JOB, view
from homog_core.design.presets import DEFAULT
from homog_core.io.documents import Document
from homog_core.parallel.plain import decode, encode
from tests.app.pages.lifetime.printing import printed

FED = DEFAULT.changed(Pe=5.0, gamma=10.0, inlet="flux")
FLAGS = "--Pe 5 --gamma 10 --inlet flux"
WATER = "--fluid water --length 2mm --cell-height 20um --velocity 2um/s --adsorption 50nm/s --inlet flux"
TOUCHING = hc.Design(R=0.2, a=0.4)
FAST = hc.Design(R=0.3, a=1, Pe=2e4, gamma=2e4, inlet="flux", epsilon=0.05)


def run(words, *more):
    return CliRunner().invoke(app, [*words.split(), *more], catch_exceptions=False)


def answer(words, *more):
    result = run(words, *more, "--json")
    assert result.exit_code == 0, result.stderr
    return json.loads(result.stdout)


def shown(design=FED, pins=(), **options):
    return view(
        Workspace(design=design, pins=pins, options={k.replace("_", "-"): v for k, v in options.items()})
    )


def test_the_commands_give_the_reference_answers(tmp_path):
    assert answer(f"clogging {FLAGS}")["lifetime"] == pytest.approx(0.357108, rel=1e-5)
    (tmp_path / "feed.csv").write_text("t,C\n0,1\n9,1\n")
    rows = answer(f"transient {FLAGS} --capacity 2 --times 0.5,1 --feed", str(tmp_path / "feed.csv"))["rows"]
    assert [row["C_out"] for row in rows] == pytest.approx([0.256356, 0.707971], abs=1e-5)


def test_the_commands_work_in_physical_units():
    life = answer(f"clogging {WATER} --deposit 1e-3 --history")
    assert life["lifetime_s"] == pytest.approx(life["lifetime"] * 20e-6 / (50e-9 * 1e-3))
    assert life["volume_filtered_m"] == pytest.approx(2e-6 * life["rows"][-1]["time_s"])
    # What was captured is the deposit that came in and did not leave.
    passed = np.trapezoid(*([row[key] for row in life["rows"]] for key in ("C_out", "time_s")))
    assert life["solute_captured_m"] == pytest.approx(1e-3 * 2e-6 * (life["lifetime_s"] - passed), rel=1e-4)
    [row] = answer(f"transient {WATER} --pulse 2min --times 1h")["rows"]
    assert (row["time_s"], row["fed"] * 2e-3) == pytest.approx((3600, 2e-6 * 120))


def test_the_commands_say_how_a_run_ended():
    assert "meet along the flow" in run("clogging --R 0.2 --a 0.45").stderr
    assert "never reaches 0.9: it settles at" in run("transient --threshold 0.9 --times 5").stderr


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ("clogging --hold presure", "Did you mean"),
        ("clogging --deposit 0.1", "needs physical scales"),
        ("transient --times 1min,5min", "Units need scales"),
        ("transient --feed nowhere.csv", "Cannot read"),
        ("transient --capacity -1", "capacity is -1"),
    ],
)
def test_bad_flags_exit_2(words, message):
    result = run(words)
    assert (result.exit_code, message in " ".join(result.stderr.split())) == (2, True)


@pytest.mark.parametrize(
    ("design", "options"),
    [
        (FED, {"hold": "pressure", "pressure_ratio": "500"}),
        (TOUCHING, {}),
        (FED.changed(Pe=0.0, gamma=0.0, inlet="fixed"), {"hold": "pressure"}),
        (EXAMPLE_DESIGNS[1], {}),
        (FED, {"model": "breakthrough", "feed": "pulse", "pulse": "0.01", "walls": "fresh"}),
        (FED, {"model": "breakthrough", "feed": "table", "feed_rows": "0 0; 1 0"}),
    ],
)
def test_every_figure_is_valid_and_finite(design, options):
    result = shown(design, (FED,), **options)
    for name in "history", "along", "solute":
        figure = result.props[name]["figure"]
        json.dumps(go.Figure(figure) and figure, allow_nan=False)
    assert "NaN" not in result.frame["film"]


def test_the_story_says_which_way_round_lasts_longer():
    def story(gradient):
        return shown(FED.changed(phi=hc.Linear(0.8, gradient))).props["life-story"]["children"]

    assert "It lasts 2.58 times as long as when reversed, because" in story(-0.3)  # 0.357108 / 0.138146
    assert "Reversed, it would last 2.58 times as long" in story(0.3)
    assert "eversed" not in story(0)
    assert shown(TOUCHING).props["life-story"]["className"] == "message warning"


@pytest.mark.parametrize(("model", "key"), [("clogging", "lifetime"), ("breakthrough", "breakthrough_time")])
def test_the_copied_script_gives_the_number_shown(model, key, capsys):
    workspace = Workspace(design=FED, options={"model": model, "feed": "table", "hold": "pressure"})
    assert printed(workspace, capsys)["This filter"][0] == f"{view(workspace).frame[key]:.6g}"


def test_the_page_refuses_what_is_past_its_limits():
    noisy = hc.Piecewise(np.linspace(0, 1, 5001), 0.3 + 0.01 * np.random.default_rng(0).random(5001))
    for arguments, words in (
        ({"model": "breakthrough", "feed": "pulse", "pulse": "0"}, "pulse is 0"),
        ({"design": hc.Design(R=noisy, a=1)}, "homog clogging"),
        ({"time": "1.01"}, "between 0 and 1"),
        ({"model": "clog"}, "model must be"),
    ):
        with pytest.raises(hc.DesignError, match=words):
            shown(**arguments)


def test_the_command_shows_a_late_pulse_and_reaches_a_late_threshold():
    filter_ = "transient --phi 0.9 --a 1 --Pe 5 --inlet flux"
    late = "--feed", "0 0; 200 0; 200 1; 200.05 1; 200.05 0"
    assert max(row["C_out"] for row in answer(filter_, *late)["rows"]) == pytest.approx(0.23659, abs=1e-5)
    assert "0.2365" in run(filter_, *late).stdout
    found = answer(f"{filter_} --gamma 0 --threshold 0,999 --times 0.1")["breakthrough_time"]
    assert found == pytest.approx(0.6861, abs=5e-5)
    [row] = answer(f"{filter_} --times 0.5 --feed", "0 0; 1 0; 1 1")["rows"]
    assert set(row.values()) == {0.5, 0}


@pytest.mark.parametrize(
    ("text", "seconds"), [("1, 2, 3 h", [3600, 7200, 10800]), ("1,5 min", [90]), ("1½ h", [5400])]
)
def test_typed_times_are_read_as_meant_or_refused(text, seconds):
    result = run(f"transient {WATER} --json --times", text)
    if result.exit_code:
        assert ("½" not in text, "--times" in result.stderr) == (True, True)
    else:
        assert [row["time_s"] for row in json.loads(result.stdout)["rows"]] == pytest.approx(seconds)


def test_a_feed_in_hours_needs_scales_and_is_then_in_hours(tmp_path):
    (path := tmp_path / "feed.csv").write_text("C,time (h)\n0,0\n1,2\n")
    [row] = answer(f"transient {WATER} --times 1h --feed", str(path))["rows"]
    assert row["feed"] == pytest.approx(0.5)
    assert "scales" in run("transient --feed", str(path)).stderr


def test_the_commands_and_the_page_follow_fast_flow(tmp_path, capsys):
    (path := tmp_path / "fast.json").write_text(Document(design=FAST).to_json())
    steady = hc.solve_filter(FAST).C_out
    assert steady > 1.1 * hc.solve_filter(FAST, epsilon=0).C_out
    assert answer("clogging --pressure-ratio 1.5", str(path))["first_C_out"] == pytest.approx(
        steady, rel=1e-3
    )
    result = run("transient --times 9 --json", str(path))
    assert json.loads(result.stdout)["rows"][0]["C_out"] == pytest.approx(steady, abs=3e-5)
    assert "spread across the stream" in " ".join(result.stderr.split())

    workspace = Workspace(design=FAST, options={"model": "breakthrough", "walls": "fresh"})
    page = view(workspace)
    assert page.frame["peak"] == pytest.approx(steady, rel=3e-3)
    assert "spread across the stream" in str(page.props["validity"]["children"])
    assert printed(workspace, capsys)["This filter"][1] == f"{page.frame['peak']:.6g}"


def test_a_perfect_sink_opens_with_walls_that_never_fill():
    page = shown(FAST.changed(gamma=np.inf), model="breakthrough", threshold="0.9")
    assert "never reaches 0.9" in page.props["life-story"]["children"]


def test_obstacles_that_outgrow_the_tables_are_followed_to_their_end(capsys):
    workspace = Workspace(design=FAST, options={"pressure-ratio": "99"})
    page = view(workspace)
    story = page.props["life-story"]
    assert ("where the tables end" in story["children"], story["className"]) == (True, "message warning")
    assert printed(workspace, capsys)["This filter"][0] == f"{page.frame['lifetime']:.6g}"


def test_a_long_run_is_shown_once_its_job_is_done(monkeypatch):
    monkeypatch.setattr(background, "REQUEST_SECONDS", -1)
    design, pin = FED.changed(Pe=5.01), FAST.changed(Pe=2.01e4)
    options = {"model": "breakthrough", "feed": "table"}
    workspace = Workspace(design=design, pins=(pin,), options=options)
    for _ in design, pin:
        with suppress(background.LongRunError):
            view(workspace)
        # Each step may fall to another of the server's processes.
        background.RUNS.clear_memory()
        background.LONG_RUNS.clear_memory()
        inputs = decode(encode(JOB.inputs(workspace)))
        JOB.adopt(inputs, decode(encode(JOB.run(inputs, Report()))))
    background.RUNS.clear_memory()
    assert JOB.inputs(workspace) is None
    expected = hc.solve_transient(design, capacity=2, feed=([0, 1, 2, 2], [0, 1, 1, 0.3]), threshold=0.5)
    assert view(workspace).frame["breakthrough_time"] == expected.breakthrough_time
