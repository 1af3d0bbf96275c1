import base64
import secrets

import plotly.graph_objects as go
import pytest

from homog_app.framework.replies import export, settle
from homog_app.pages.fit import files
from homog_app.pages.fit.analysis import analyse
from homog_app.pages.fit.readout import with_error
from homog_core.io.reader.limits import MAX_BYTES
from homog_core.studies.fitting.examples import true_column
from tests.support import public_data

TABLE = "Time (min)\tC/C0\n2\t0.01\n2.7\t0.09\n3.3\t0.26\n4\t0.55\n4.7\t0.78\n5.3\t0.90\n6\t0.96\n6.7\t0.99"
COLUMN = {"length": "30 cm", "flow": "velocity", "velocity": "0.5 mm/s"}


def request(options, *actions):
    sent = [{"type": name, "value": value} for name, value in actions]
    return {"serial": 1, "page": "/fit", "workspace": {"options": options}, "actions": sent}


def upload(contents, name=""):
    return "fit-open", {
        "key": secrets.token_hex(16),
        "name": name,
        "data": base64.b64encode(contents).decode(),
    }


def options_after(options, *actions):
    reply = settle(request(options, *actions))
    assert "error" not in reply
    for props in reply["props"].values():
        go.Figure(props.get("figure"))
    return reply["workspace"]["options"]


@pytest.mark.parametrize("model", ["tracer", "saturating"])
def test_each_example_gives_back_the_column_that_it_was_simulated_from(model):
    fit = analyse(options_after({"model": model})).fit
    for name, error in fit.errors.items():
        assert getattr(fit, name) == pytest.approx(getattr(true_column(model), name), abs=3 * error)
    assert not fit.warnings


def test_the_examples_column_is_not_lent_to_a_users_data():
    found = analyse(options_after({}, upload(TABLE.encode())))
    assert (found.fit, set(found.asked)) == (None, {"length", "flow_rate", "diameter"})


def test_a_users_tracer_is_kept_for_the_next_file_but_the_simulated_one_is_not():
    keep = "fit-keep", None
    assert "phi" not in options_after({}, keep, upload(TABLE.encode()))
    kept = options_after(COLUMN, upload(TABLE.encode()), keep, upload(TABLE.encode()))
    assert float(kept["phi"]) == pytest.approx(0.4, abs=0.01)


def test_a_file_that_cannot_be_read_leaves_the_last_one():
    options = options_after(COLUMN, upload(TABLE.encode()))
    reply = settle(request(options, upload(b"%PDF-1.4\0\1", "paper.pdf")))
    assert reply["workspace"]["options"] == options
    assert "paper.pdf was not opened" in reply["notices"][0]["lines"][0]


@pytest.mark.parametrize(
    "mistake",
    [
        {"length": "30"},
        {"delay": "1 h"},
        {"baseline": "x"},
        {"curve": "x"},
        {"new_length": "-1 m"},
        {"threshold": "2"},
    ],
)
def test_a_mistake_is_shown_at_its_own_control_and_the_data_stay(mistake):
    found = analyse(options_after(COLUMN, upload(TABLE.encode()), ("options", mistake)))
    assert list(found.refused) == list(mistake)
    assert len((found.curve or found.as_logged.curve).values) == 8


def test_one_click_doubles_the_length_or_the_flow_in_the_users_unit():
    options = options_after({}, ("fit-scale", "longer"), ("fit-scale", "longer"), ("fit-scale", "faster"))
    assert options == {"new_length": "80 cm", "new_flow_rate": "60 mL/min"}
    assert options_after(options, ("fit-scale", "same")) == {}
    assert options_after({"length": "1 ft 3 in"}, ("fit-scale", "longer"))["new_length"] == "762 mm"


@pytest.mark.parametrize("options", [{"new_length": "1 m"}, {"model": "saturating", "limit": "film"}])
def test_the_script_repeats_the_numbers_shown(options):
    options |= {"new_flow_rate": "1 mL/s", "threshold": "5 %"}
    found, names = analyse(options), {}
    exec(base64.b64decode(export(request(options) | {"kind": "fit-python"})["data"]), names)
    assert names["fit"].errors == pytest.approx(found.fit.errors, rel=1e-4)
    assert names["prediction"].breakthrough_time_s == pytest.approx(found.prediction.breakthrough_time_s)


def test_the_workbook_asks_which_curve_and_shows_the_first():
    name = "adsorption-epa-tce-example.xlsx"
    found = analyse(options_after({}, upload(public_data(name).read_bytes(), name)))
    assert ("curve" in found.asked, found.as_logged.curve.name) == (True, "influent")


def test_a_value_has_the_digits_that_its_error_warrants():
    assert with_error(0.41234, 0.012) == ("0.412", "± 0.012", "")
    assert with_error(5.971e-6, 9.4e-8) == ("5.971", "± 0.094", "×10⁻⁶")
    assert with_error(120.0, 0.0) == ("120.00", "± 0.00", "")
    assert with_error(3.0, 1e30) == ("3.0", "(not fixed)", "")


def test_a_file_that_one_process_was_given_reaches_the_others():
    options = options_after(COLUMN, upload(TABLE.encode(), "a\nb.tsv"))
    files._files.clear_memory()  # As in a process that has not seen it.
    assert files.cached_file(options["data"]) == ("a\nb.tsv", TABLE.encode())


def test_the_largest_file_that_the_reader_takes_can_be_cached():
    file = files.DataFile("large.csv", bytes(MAX_BYTES))
    files.cache_file("f" * 32, file)
    assert files.cached_file("f" * 32) == file
