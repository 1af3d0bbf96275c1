"""The coefficients of RODAS, Hairer and Wanner's Rosenbrock method of order 4.

It is L-stable, takes algebraic constraints, and needs no Newton iteration. Stage i solves
(M/(hγ) − J) k_i = f(t + TIMES_i h, y + Σ ARGUMENTS_ij k_j) + M Σ HISTORY_ij k_j/h + RATES_i h ∂f/∂t.
The new state is the last stage's argument plus its k, and that k estimates the error.
"""

import numpy as np

STAGES, GAMMA = 6, 0.25
_FIFTH = [1.221224509226641, 6.019134481288629, 12.53708332932087, -0.6878860361058950]
ARGUMENTS = np.array(
    [
        [0, 0, 0, 0, 0, 0],
        [1.544, 0, 0, 0, 0, 0],
        [0.9466785280815826, 0.2557011698983284, 0, 0, 0, 0],
        [3.314825187068521, 2.896124015972201, 0.9986419139977817, 0, 0, 0],
        [*_FIFTH, 0, 0],
        [*_FIFTH, 1, 0],
    ]
)
HISTORY = np.array(
    [
        [0, 0, 0, 0, 0, 0],
        [-5.6688, 0, 0, 0, 0, 0],
        [-2.430093356833875, -0.2063599157091915, 0, 0, 0, 0],
        [-0.1073529058151375, -9.594562251023355, -20.47028614809616, 0, 0, 0],
        [7.496443313967647, -10.24680431464352, -33.99990352819905, 11.70890893206160, 0, 0],
        [8.083246795921522, -7.981132988064893, -31.52159432874371, 16.31930543123136, -6.058818238834054, 0],
    ]
)
CHANGE = np.array([*_FIFTH, 1, 1])
_COUPLING = np.linalg.inv(np.eye(STAGES) / GAMMA - HISTORY)
RATES = _COUPLING.sum(axis=1)
TIMES = ARGUMENTS @ RATES

_SQUARE = np.array(
    [10.12623508344586, -7.487995877610167, -34.80091861555747, -7.992771707568823, 1.025137723295662, 0]
)
_CUBE = np.array(
    [-0.6762803392801253, 6.087714651680015, 16.43084320892478, 24.76722511418386, -6.594389125716872, 0]
)
# These act on (y, k_1, …, k_6). The first gives the cubic in the share of the step, constant term first.
CUBIC = np.c_[[1, 0, 0, 0], [0 * CHANGE, CHANGE + _SQUARE, _CUBE - _SQUARE, -_CUBE]]
# The mean over the step, as the method itself would integrate it.
MEAN = np.r_[1, CHANGE @ _COUPLING @ (ARGUMENTS + np.eye(STAGES))]
# For each stage, its argument, and hγ times what M/(hγ) − J does to the argument plus k, less f's part.
COMBINATIONS = np.stack(
    [np.c_[np.ones(STAGES), ARGUMENTS], np.c_[np.ones(STAGES), ARGUMENTS + GAMMA * HISTORY]], axis=1
)
