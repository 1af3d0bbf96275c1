import base64

import plotly.graph_objects as go
import pytest

from homog_app.framework.replies import export, settle
from homog_app.framework.workspace import Workspace
from homog_app.pages.fit import analysis
from homog_app.pages.fit.readout import with_error
from homog_core.studies.fitting.examples import true_column
from tests.core.io.workbooks import TABLES
from tests.support import public_data

TABLE = "Time (min)\tC/C0\n2\t0.01\n2.7\t0.09\n3.3\t0.26\n4\t0.55\n4.7\t0.78\n5.3\t0.90\n6\t0.96\n6.7\t0.99"
COLUMN = {"length": "30 cm", "flow": "velocity", "velocity": "0.5 mm/s"}


def request(options, *actions):
    """`options` may be a whole workspace instead."""
    sent = [{"type": name, "value": value} for name, value in actions]
    workspace = options if "design" in options else {"options": options}
    return {"serial": 1, "page": "/fit", "workspace": workspace, "actions": sent}


def upload(contents, name=""):
    return "fit-open", {"name": name, "data": base64.b64encode(contents).decode()}


def workspace_after(options, *actions):
    reply = settle(request(options, *actions))
    assert "error" not in reply
    for props in reply["props"].values():
        go.Figure(props.get("figure"))
    return reply["workspace"]


def options_after(options, *actions):
    return workspace_after(options, *actions)["options"]


def analyse(options, *actions):
    return analysis.analyse(Workspace(**workspace_after(options, *actions)))


@pytest.mark.parametrize("model", ["tracer", "saturating"])
def test_each_example_gives_back_the_column_that_it_was_simulated_from(model):
    fit = analyse({"model": model}).fit
    for name, error in fit.errors.items():
        assert getattr(fit, name) == pytest.approx(getattr(true_column(model), name), abs=3 * error)
    assert not fit.warnings


def test_the_examples_column_is_not_lent_to_a_users_data():
    found = analyse({}, upload(TABLE.encode()))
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
    found = analyse(COLUMN, upload(TABLE.encode()), ("options", mistake))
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
    found = analyse({}, upload(public_data(name).read_bytes(), name))
    assert ("curve" in found.asked, found.as_logged.curve.name) == (True, "influent")


def test_a_value_has_the_digits_that_its_error_warrants():
    assert with_error(0.41234, 0.012) == ("0.412", "± 0.012", "")
    assert with_error(5.971e-6, 9.4e-8) == ("5.971", "± 0.094", "×10⁻⁶")
    assert with_error(120.0, 0.0) == ("120.00", "± 0.00", "")
    assert with_error(3.0, 1e30) == ("3.0", "(not fixed)", "")


LOGGER = TABLE.replace("C/C0", "Dye (mg/L)").encode()
CHOICES = {"start": "0 s", "baseline": "0", "feed": "1 mg/L"}


def test_a_new_file_drops_the_last_ones_choices_but_the_file_that_a_link_lacks_keeps_them():
    fitted = workspace_after(COLUMN, upload(LOGGER, "run.txt"), ("options", CHOICES))
    assert "feed" not in options_after(fitted, upload(TABLE.encode()))
    assert analyse(fitted["options"]).file is None
    for contents in LOGGER, LOGGER + b"\n":
        found = analyse(fitted["options"], upload(contents, "run.txt"))
        assert found.given(*CHOICES) == CHOICES
        assert found.fit.phi == analyse(fitted).fit.phi


def test_a_link_to_the_example_does_not_show_the_data_that_the_tab_holds():
    fitted = workspace_after(COLUMN, upload(TABLE.encode()))
    assert analyse(fitted | {"options": {"model": "saturating"}}).is_example


def test_save_keeps_the_data_and_the_fit():
    fitted = workspace_after(COLUMN, upload(LOGGER, "run.txt"), ("options", CHOICES))
    saved = export(request(fitted) | {"kind": "design"})
    found = analyse({}, ("open-file", saved))
    assert (found.file, found.fit.phi) == (("run.txt", LOGGER), analyse(fitted).fit.phi)


def test_a_table_with_a_faulty_row_is_opened_so_that_the_row_can_be_left_out():
    opened = workspace_after(COLUMN, upload(TABLE.replace("0.55", "bubble").encode()))
    assert "Row 5" in analyse(opened).refused["data"]
    assert len(analyse(opened, ("fit-decide", {"decisions": {"skip_rows": "5"}})).fit.values) == 7


def test_a_question_on_the_page_names_no_keyword():
    found = analyse({}, upload(b"Day,Time,C\nMon,08:00:00,0\nTue,09:00:00,1"))
    assert "'Mon' is not a date" in found.asked["columns"]
    assert "=" not in found.asked["columns"]


def test_a_pulse_of_unknown_feed_is_fitted_from_its_area():
    column = {"length": "15 cm", "flow": "velocity", "velocity": "0.2 mm/s", "pulse": "5 s"}
    opened = workspace_after(column, upload((TABLES / "pulse-signal.csv").read_bytes()))
    assert "Choose Pulse" in analyse(opened, ("options", {"feed": "area"})).asked["feed"]
    fit = analyse(opened, ("options", {"feed": "area", "run": "pulse"})).fit
    assert fit.phi == pytest.approx(0.371, abs=5e-4)
