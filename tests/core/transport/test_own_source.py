"""A user's own source gives a right result or a `DesignError`, in every solver."""

import numpy as np
import pytest

import homog_core as hc


class Source(hc.CoefficientSource):
    """Uniform, but for the coefficients that are given: each as a value, or as a function of x."""

    def __init__(self, **given):
        self.given = given

    def coefficients(self, x, conditions):
        one = np.ones_like(x)
        usual = hc.Coefficients(0.5 * one, one, one, one, conditions.gamma * one)
        return usual._replace(
            **{name: value(x) if callable(value) else value for name, value in self.given.items()}
        )


SOLVERS = {
    "filter": lambda source, Pe=1: hc.solve_filter(source, Pe=Pe, gamma=2).C_out,
    "sheet": lambda source, Pe=1: hc.solve_sheet(source, Pe=Pe, gamma=2, resolution=0.5).C_out,
    "transient": lambda source, Pe=1: hc.solve_transient(source, Pe=Pe, gamma=2, times=[30]).C_out[-1],
}
every_solver = pytest.mark.parametrize("solve", SOLVERS.values(), ids=SOLVERS)
PLUG_FLOW = Source(diffusivity=np.zeros_like)


def exact_outlet(length, inlet):
    """Solve C″ − C′ = 2 C, whose exponents are 2 and −1, with the fixed or the flux inlet."""
    roots = np.array([2.0, -1.0])
    at_inlet = 1 - roots * (inlet == "flux")
    return np.linalg.solve([at_inlet, roots * np.exp(roots * length)], [1, 0]) @ np.exp(roots * length)


@every_solver
def test_plug_flow_decays_exponentially(solve):
    assert solve(PLUG_FLOW) == pytest.approx(np.exp(-2), abs=1e-4)


def test_plug_flow_between_small_ports_conserves_solute():
    ports = {"inlet": hc.Port("bottom", 0, 0.3), "outlet": hc.Port("bottom", 0.7, 1)}
    sheet = hc.solve_sheet(PLUG_FLOW, Pe=1, gamma=2, **ports)
    assert sheet.removal_rate == pytest.approx(0.3 * (1 - sheet.C_out), rel=1e-3)


@every_solver
@pytest.mark.parametrize("inlet", ["fixed", "flux"])
def test_a_layer_in_plug_flow_lets_no_diffusion_through(solve, inlet):
    """A dispersive half that follows one in plug flow has the flux inlet. One that leads has the fixed."""
    source = Source(diffusivity=lambda x: (x > 0.5) == (inlet == "flux"))
    assert solve(source) == pytest.approx(np.exp(-1) * exact_outlet(0.5, inlet), abs=1e-3)


@every_solver
@pytest.mark.parametrize(
    "given",
    [{"phi": 0.5, "permeability": 1, "diffusivity": 1.0}, {"dispersive_share": 0, "bend": 0}, {"surface": 0}],
    ids=["single numbers", "whole zeros", "no surface"],
)
def test_other_ways_to_write_the_same_source_give_its_result(solve, given):
    assert solve(Source(**given)) == pytest.approx(exact_outlet(1, "fixed"), abs=1e-4)


@every_solver
def test_an_inert_source_removes_nothing(solve):
    assert solve(Source(surface=0, wall_sink=0)) == pytest.approx(1)


@every_solver
@pytest.mark.parametrize(
    ("given", "words"),
    [
        ({"diffusivity": lambda x: np.where(x < 0.5, 1, np.nan)}, "diffusivity is nan at x = 0.5"),
        ({"wall_sink": -1}, "wall_sink is -1"),
        ({"phi": np.inf}, "phi is inf"),
        ({"surface": np.ones(3)}, "one value for each"),
        ({"permeability": "1 darcy"}, "real numbers"),
        ({"diffusivity": None}, "real numbers"),
    ],
)
def test_an_impossible_coefficient_is_named(solve, given, words):
    with pytest.raises(hc.DesignError, match=words):
        solve(Source(**given))


@every_solver
@pytest.mark.parametrize(
    ("method", "returned", "words"),
    [("coefficients", None, "must return Coefficients"), ("breakpoints", [0.5, 2], "between 0 and 1")],
)
def test_a_method_that_returns_the_wrong_thing_is_named(solve, method, returned, words):
    with pytest.raises(hc.DesignError, match=words):
        solve(type("Wrong", (Source,), {method: lambda *_: returned})())


def test_a_sources_own_tensors_are_used_and_checked():
    def with_tensor(rows):
        def tensors(self, x, conditions):
            return Source().tensors(x, conditions)._replace(K=np.outer(rows, np.ones_like(x)))

        return type("Anisotropic", (Source,), {"tensors": tensors})()

    assert hc.solve_sheet(
        with_tensor([4, 0, 1]), Pe=1, gamma=2, resolution=0.5
    ).pressure_drop == pytest.approx(0.25)
    with pytest.raises(hc.DesignError, match="positive semi-definite"):
        hc.solve_sheet(with_tensor([1, 2, 1]), Pe=1, gamma=2)


@pytest.mark.parametrize("name", ["sheet", "transient"])
def test_plug_flow_needs_a_flow(name):
    with pytest.raises(hc.DesignError, match="Raise Pe above 0"):
        SOLVERS[name](PLUG_FLOW, Pe=0)


@pytest.mark.parametrize(("name", "words"), [("filter", "blocked"), ("sheet", "No open path")])
def test_a_source_with_no_permeability_has_no_pressure_drop(name, words):
    with pytest.raises(hc.DesignError, match=words):
        SOLVERS[name](Source(permeability=0))


def test_solvers_that_need_obstacles_refuse_a_source():
    with pytest.raises(hc.DesignError, match="circles"):
        hc.solve_clogging(PLUG_FLOW, Pe=1, gamma=1)
    with pytest.raises(hc.DesignError, match="circles"):
        hc.compress(PLUG_FLOW, compliance=0.1)
    with pytest.raises(hc.DesignError, match="circles"):
        hc.solve_pore_scale(PLUG_FLOW, cells=3, Pe=1, gamma=1)
