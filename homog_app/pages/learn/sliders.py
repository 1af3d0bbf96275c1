"""What the steps let a reader move. None of it touches the design on the other pages."""

from ...framework.sliders import Scale, option_slider

RADIUS, SPACING = 0.3, 1.5

SIZE = option_slider(
    "learn-epsilon",
    "Cell size",
    "ε",
    "A cell's height over the filter's length.",
    Scale.even(0.02, 0.25, 0.0002),
    0.1,
)
GRADIENT = option_slider(
    "learn-gradient",
    "Porosity gradient",
    "m",
    "φ = 0.8 + m (x − ½), in square cells.",
    Scale.even(-0.38, 0.38, 0.001),
    -0.3,
)
R = option_slider(
    "learn-R",
    "Radius",
    "R",
    "Of each obstacle, in cell heights.",
    Scale.even(0.05, 0.49, 0.0005),
    RADIUS,
    lambda workspace: (0, workspace.number("learn-a", SPACING) / 2),
)
A = option_slider(
    "learn-a",
    "Spacing",
    "a",
    "Between obstacles along the flow, in cell heights.",
    Scale.even(0.2, 3, 0.005),
    SPACING,
    lambda workspace: (2 * workspace.number("learn-R", RADIUS), float("inf")),
)
PE = option_slider(
    "learn-Pe", "Péclet number", "Pe", "Advection against diffusion.", Scale.even(0, 20, 0.02), 1
)
GAMMA = option_slider(
    "learn-gamma", "Adsorption", "γ", "Uptake at the walls against diffusion.", Scale.even(0, 10, 0.01), 1
)
CELL_PECLET = option_slider(
    "learn-cell-peclet",
    "Cell Péclet number",
    "εPe",
    "Advection against diffusion, across one cell.",
    Scale.decades(0, 4),
    300,
)
DAMKOHLER = option_slider(
    "learn-damkohler",
    "Damköhler number",
    "ε²γ",
    "Adsorption against diffusion, across one cell.",
    Scale.decades(-2, 3),
    100,
)
SLIDERS = SIZE, GRADIENT, R, A, PE, GAMMA, CELL_PECLET, DAMKOHLER
