import re

import numpy as np
import plotly.graph_objects as go
import pytest

import homog_core as hc
from homog_app.figures.sheet import plume_figure
from homog_app.framework.workspace import Workspace
from homog_app.pages.sheet.page import view
from homog_app.pages.sheet.script import sheet_python
from homog_core.physical.scales import EXAMPLES

WHOLE = {"inlet-start": "0", "inlet-end": "1", "outlet-start": "0", "outlet-end": "1"}


def test_the_script_prints_the_numbers_shown_and_the_figures_are_valid(capsys):
    design = hc.Design(R=hc.Linear(0.3, 0.1), a=2, scales=EXAMPLES[0].scales, inlet="flux")
    workspace = Workspace(design=design, options=WHOLE | {"outlet-side": "top", "sheet-width": "9"})
    shown = view(workspace)
    exec(sheet_python(workspace, None)[1], {})
    printed = [float(number) for number in re.findall(r"= (\S+)", capsys.readouterr().out)]
    keys = [
        f"{side}-{key}" for side in ("twin", "own") for key in ("C_out", "pressure_drop", "percent_removed")
    ]
    assert printed == pytest.approx([shown.frame[key] for key in keys], rel=1e-3)
    for name in "own-plume", "twin-pressure":
        assert np.isfinite(go.Figure(shown.props[name]["figure"]).data[0].z).all()
    assert "C = 1" in str(shown.props["sheet-notes"])


def test_streamlines_split_the_flow_evenly_and_point_downstream():
    ports = {"inlet": hc.Port("right", 0, 1), "outlet": hc.Port("left", 0, 1)}
    _, lines, arrows = plume_figure(hc.solve_sheet(hc.Medium(phi=0.8, a=2), Pe=1, gamma=1, **ports))["data"]
    assert sorted({round(y * 24, 2) for y in lines["y"] if y is not None}) == list(range(1, 24, 2))
    assert arrows["x"][1] < arrows["x"][0]


@pytest.mark.parametrize(
    ("options", "blamed"),
    [
        ({"inlet-start": "0.5"}, "inlet-end"),
        ({"outlet-start": "-1"}, "outlet-start"),
        ({"sheet-width": "0"}, "sheet-width"),
        (WHOLE | {"outlet-side": "left"}, "outlet-end"),
    ],
)
def test_a_bad_setting_blames_its_slider(options, blamed):
    with pytest.raises(hc.DesignError) as caught:
        view(Workspace(options=options))
    assert caught.value.quantity == blamed
