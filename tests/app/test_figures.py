import numpy as np
import plotly.graph_objects as go
import pytest

import homog_core as hc
from homog_app.figures import figure
from homog_app.figures.results import drawings

MEDIUM = hc.Medium(phi=hc.Linear(0.8, -0.3), a=1)
RATES = {"Pe": 2, "gamma": 1}
SEARCH = {"R": (0.1, 0.45), "a": (0.5, 3), "knots": 1, **RATES}
PORTS = {"width": 1, "inlet": hc.Port("left", 0.1, 0.3), "outlet": hc.Port("right", 0.6, 0.9)}
MAT = {"thickness": 5e-4, "fibre_diameter": 1e-5, "phi": 0.9, "velocity": 0.1, "particle_diameter": 1e-7}
BED = {"thickness": 0.1, "grain_diameter": 1e-3, "phi": 0.4, "velocity": 3e-3, "diffusivity": 6e-10}
THICKNESS = {"thickness": (1e-4, 1e-3), "starts": 1}
TRACER = "t (s),C/C0\n1,0\n2,0.02\n3,0.2\n4,0.53\n5,0.8\n6,0.93\n7,0.98\n8,1"
RESULTS = {
    "design": lambda: hc.Design(phi=0.8, a=1),
    "steady": lambda: hc.solve_filter(MEDIUM, **RATES),
    "transient": lambda: hc.solve_transient(MEDIUM, **RATES, times=[0.1, 0.5, 1]),
    "clogging": lambda: hc.solve_clogging(MEDIUM, **RATES),
    "sheet": lambda: hc.solve_sheet(MEDIUM, **RATES, **PORTS),
    "pore scale": lambda: hc.solve_pore_scale(MEDIUM, cells=2, **RATES),
    "cell": lambda: hc.solve_cell(1, [hc.Circle(0.25)], resolution=0.5),
    "sweep": lambda: hc.sweep(phi=np.linspace(0.1, 0.9, 9), a=[[1], [2], [5]], **RATES),
    "rating": lambda: hc.rate(hc.fibre_mat(**MAT)),
    "efficiency": lambda: hc.efficiency_curve(hc.fibre_mat(**MAT)),
    "breakthrough": lambda: hc.breakthrough(
        hc.packed_bed(**BED), capacity="20 mg/g", grain_density="0.8 g/mL", feed="50 mg/L"
    ),
    "solutes": lambda: hc.breakthrough(carbon("a", "b")),
    "bed fit": lambda: hc.fit_bed(carbon("a"), ([1e4, 2e4, 4e4, 8e4], [2e-5, 4e-5, 6e-5, 9e-5]), "K"),
    "isotherm": lambda: hc.fit_isotherm([1e-5, 1e-4, 1e-3], [0.01, 0.03, 0.08]),
    "mat": lambda: hc.fibre_mat(**MAT),
    "real sweep": lambda: hc.sweep(hc.fibre_mat(**MAT), velocity=[[0.05], [0.1]], phi=[0.9, 0.95]),
    "real optimum": lambda: hc.optimise(hc.fibre_mat(**MAT), **THICKNESS, max_pressure_drop="50 Pa"),
    "real trade-off": lambda: hc.trade_off(hc.fibre_mat(**MAT), **THICKNESS, points=2),
    "curve": lambda: hc.read_curve(TRACER),
    "fit": lambda: hc.fit_column(hc.read_curve(TRACER), length=0.1, velocity=1e-2),
    "prediction": lambda: RESULTS["fit"]().predict(length=0.2),
    "compression": lambda: hc.compress(MEDIUM, compliance=1e-3),
    "optimum": lambda: hc.optimise(max_pressure_drop=60, **SEARCH),
}


def carbon(*names):
    solutes = [hc.Solute(name=name, feed=1e-4, isotherm=hc.Henry(3), diffusivity=6e-10) for name in names]
    return hc.packed_bed(
        **BED | {"diffusivity": None}, solutes=solutes, grain_density=800, grain_porosity=0.6
    )


@pytest.mark.parametrize("kind", RESULTS)
def test_every_figure_of_a_result_is_valid_and_has_data_and_titles(kind):
    result = RESULTS[kind]()
    for show in None, *drawings(result):
        drawn = figure(result, show)
        assert isinstance(drawn, go.Figure)
        assert len(drawn.data[0].x) > 1
        assert all([drawn.layout.xaxis.title.text, drawn.layout.yaxis.title.text])


def test_a_figure_holds_the_results_own_numbers():
    steady, transient = RESULTS["steady"](), RESULTS["transient"]()
    assert figure(steady).data[0].y == tuple(steady.C)
    assert figure(transient).data[0].y == tuple(transient.C_out)
    assert figure(transient, "C").data[-1].y == tuple(transient.C[-1])


def test_a_sweep_is_drawn_against_what_it_varies_in_rising_order():
    found = hc.sweep(phi=[0.9, 0.7, 0.8], a=1, Pe=[[1], [100]], gamma=1)
    drawn = figure(found)
    assert (drawn.data[0].x, drawn.data[0].y) == ((0.7, 0.8, 0.9), (1, 100))
    assert "Péclet" in drawn.layout.yaxis.title.text
    exact = hc.solve_filter(hc.Medium(phi=0.9, a=1), Pe=100, gamma=1).C_out
    assert drawn.data[0].customdata[1][2] == pytest.approx(exact, rel=1e-4)
    curve = figure(hc.sweep(phi=0.8, a=1, Pe=1, gamma=[0, 1]), "C_out").data[0]
    assert (curve.x, curve.y[0]) == ((0, 1), pytest.approx(1))


def test_a_trade_off_is_drawn_as_its_two_fronts():
    best = RESULTS["optimum"]()
    fronts = hc.TradeOff("C_out", "pressure_drop", graded=(best,), uniform=(best,))
    assert [(trace.x, trace.y) for trace in figure(fronts).data] == [
        ((best.pressure_drop,), (best.C_out,))
    ] * 2


def test_what_has_no_figure_is_refused_with_what_has():
    with pytest.raises(hc.DesignError, match="FilterSolution"):
        figure(3.0)
    with pytest.raises(hc.DesignError, match="pressure"):
        figure(RESULTS["steady"](), "presure")
    with pytest.raises(hc.DesignError, match="one or two dimensions"):
        figure(hc.sweep(phi=[0.7, 0.8], a=[[1], [2]], Pe=[[[1]], [[2]]], gamma=1))
