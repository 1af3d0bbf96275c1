import json
import math

import pytest

import homog_core as hc
from homog_core.tables.model_errors import model_error, read_measured_errors
from tests.support import TESTS

SAMPLE = TESTS / "samples" / "model-errors-v1.json"


@pytest.mark.parametrize(("Pe", "gamma"), [(1, 1), (200, 300), (3000, 20)])
@pytest.mark.parametrize("fast_flow", [False, True])
def test_the_stated_error_covers_a_filter_that_was_not_measured(Pe, gamma, fast_flow):
    medium = hc.Medium(R=hc.Linear(0.27, 0.1), a=1)
    true = hc.solve_pore_scale(medium, cells=6, Pe=Pe, gamma=gamma)
    model = hc.solve_filter(medium, Pe=Pe, gamma=gamma, epsilon=true.epsilon * fast_flow)
    stated = model_error(true.epsilon * Pe, true.epsilon**2 * gamma, true.epsilon, fast_flow)
    assert abs(model.log_reduction / true.log_reduction - 1) < stated.attenuation
    assert abs(model.pressure_drop / true.pressure_drop - 1) < stated.pressure_drop


def test_between_nodes_the_worst_neighbour_is_stated():
    corners = [model_error(P, Da, 0.1, False).attenuation for P in (100, 1000) for Da in (1, 10)]
    assert model_error(300, 3, 0.1, False).attenuation == max(corners) > min(corners)


def test_longer_and_slower_filters_take_the_last_figure():
    assert model_error(0, 0, 1e-5, True) == model_error(0.01, 0.001, 0.025, True)


def test_what_was_not_measured_is_none():
    assert model_error(100, math.inf, 0.1, True).attenuation < 0.05
    assert model_error(100, 1e3, 0.1, False).attenuation is None
    assert model_error(2e4, 1, 0.1, True).attenuation is None
    assert model_error(100, 1, 0.5, True) == (None, None)


def test_a_version_1_file_opens_and_a_damaged_one_is_refused(tmp_path):
    measured = read_measured_errors(SAMPLE)
    assert measured.damkohler.tolist() == [1, math.inf]
    assert math.isnan(measured.paper[0, 1, 0])
    (tmp_path / "e.json").write_text(json.dumps(json.loads(SAMPLE.read_text()) | {"paper": [1]}))
    with pytest.raises(hc.DesignError, match="incomplete"):
        read_measured_errors(tmp_path / "e.json")
