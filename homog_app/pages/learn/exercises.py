"""Exercises. Each opens a design on the filter page, with another pinned as A to compare with."""

from typing import NamedTuple

from homog_core import Design, Linear

EVEN, FALLING, SQUARE = Linear(0.8), Linear(0.8, -0.3), Linear(1)


class Exercise(NamedTuple):
    """A question, its answer, and the two designs that show it."""

    title: str
    question: str
    answer: str
    design: Design
    pin: Design


EXERCISES = {
    "porosity": Exercise(
        "The same porosity, a different filter",
        r"Two uniform filters have $\phi = 0.8$. One has short cells, $a = 0.5$, and the other long ones, "
        r"$a = 2$. Which lets less solute through? Does it pay for that in pressure?",
        r"The short cells win on both counts. Their obstacles are half the size, so they have twice the "
        r"wall: $C_\text{out}$ is $0.435$ against $0.600$. Their throats are wider too: $\Delta P$ is "
        r"$35.8$ against $112.9$.",
        Design(phi=EVEN, a=Linear(0.5)),
        Design(name="Long cells", phi=EVEN, a=Linear(2)),
    ),
    "reverse": Exercise(
        "Turn it round",
        r"This filter is fed a fixed flux of solute. Press **Reverse**: what happens to $C(x)$, "
        r"$C_\text{out}$ and $\Delta P$? Then choose the fixed inlet, and reverse it again.",
        r"The curve moves, but $C_\text{out}$ stays at $0.332$ and $\Delta P$ at $61.0$. With the fixed "
        r"inlet, $C_\text{out}$ is $0.521$ for falling porosity and $0.532$ for rising, because the two "
        r"draw in different amounts of solute. Both remove $66.8\,\%$ of it.",
        Design(phi=FALLING, a=SQUARE, inlet="flux"),
        Design(name="As it began", phi=FALLING, a=SQUARE, inlet="flux"),
    ),
    "grading": Exercise(
        "Does grading always help?",
        r"At $\mathrm{Pe} = 1$, falling porosity gives a lower $C_\text{out}$ than the uniform filter. Raise "
        r"$\mathrm{Pe}$, and watch the uniform filter's value under the graded one's. Does the lead last?",
        r"No. The lead is small, $0.521$ against $0.524$, and is lost near $\mathrm{Pe} = 3.1$. At every "
        r"speed the graded filter needs $18\,\%$ more pressure.",
        Design(phi=FALLING, a=SQUARE),
        Design(name="Uniform, Pe = 1", phi=EVEN, a=SQUARE),
    ),
    "throat": Exercise(
        "The price of a narrow throat",
        r"Growing the obstacles from $R = 0.48$ to $0.49$ halves the gap $g$ between them. Guess what that "
        r"does to $\Delta P$, then look. What power of $g$ does that suggest?",
        r"$\Delta P$ grows $5.7$ times, which is $2^{5/2}$: in a narrow throat $K_{11} \propto g^{5/2}$. For "
        r"that price, $C_\text{out}$ falls only from $0.111$ to $0.087$.",
        Design(R=Linear(0.49), a=SQUARE),
        Design(name="Twice the gap", R=Linear(0.48), a=SQUARE),
    ),
    "removed": Exercise(
        "How much is really removed?",
        r"In this slow flow, $\mathrm{Pe} = 0.1$, the outlet has $C_\text{out} = 0.416$. So is $58\,\%$ of "
        r"the solute removed? Compare it with the same filter fed a fixed flux.",
        r"No: $95.6\,\%$ is. Holding the inlet at $C = 1$ lets diffusion bring in far more solute than the "
        r"flow does. With the flux inlet $C_\text{out} = 0.044$, and $1 - C_\text{out}$ is the share "
        r"removed.",
        Design(phi=FALLING, a=SQUARE, Pe=0.1),
        Design(name="Flux inlet", phi=FALLING, a=SQUARE, Pe=0.1, inlet="flux"),
    ),
    "route": Exercise(
        "Two ways to one gradient",
        r"Both filters have the same falling $\phi(x)$. One grows its obstacles at $a = 1$. The other keeps "
        r"$R = 0.4$ and closes up its columns. Which would you build?",
        r"The one that grows its obstacles. They are smaller than $0.4$ everywhere, so it has more wall and "
        r"wider throats: $C_\text{out}$ is $0.521$ against $0.591$, and $\Delta P$ is $61.0$ against "
        r"$222.3$.",
        Design(phi=FALLING, a=SQUARE),
        Design(name="Graded spacing", phi=FALLING, R=Linear(0.4)),
    ),
}
