"""What to see in each of the paper's figures, and where our results correct the paper."""

from typing import NamedTuple

SOURCE = (
    "After Auton, Pramanik, Dalwadi, MacMinn and Griffiths, “A homogenised model for flow, transport and "
    "sorption in a heterogeneous porous medium”, Journal of Fluid Mechanics. Every curve is computed here."
)


class Commentary(NamedTuple):
    """The words beside one figure, in Markdown with TeX."""

    title: str
    text: str
    corrections: tuple[str, ...] = ()


COMMENTARY = {
    4: Commentary(
        "Which cells can exist",
        r"""
Each curve holds one of $R$ and $\phi$ fixed in

$$
\phi = 1 - \frac{\pi R^2}{a}
$$

Cells exist only in the shaded region. On its dash-dotted edge, $a = 2R$, obstacles touch along the flow.

No cell is less porous than the square one whose obstacles touch both ways: $\phi = 1 - \pi/4 \approx 0.215$.
The two small pictures show $R = 0.25$ in a short cell and in a long one.
""",
    ),
    5: Commentary(
        "Permeability",
        r"""
**Left:** at a fixed radius, spreading the obstacles out raises both $K_{11}$ and $K_{22}$.

**Right:** at a fixed porosity, larger obstacles stand further apart along the flow. Flow across gets easier,
while the throats that carry flow along close up. Porosity alone does not fix permeability.

At each dotted line obstacles touch along the flow, and $K_{22}$ is zero. Tiny touching obstacles make flat
channels, with $K_{11} = 1/12$: the diamond.
""",
        (
            r"At $a = 1$, raising $\phi$ **raises** $K$. The paper's text says that it falls.",
            r"The paper finds $K_{11}$ not monotonic in $R$ at high porosity. That holds at $\phi = 0.95$, "
            r"where it turns at $R \approx 0.089$ and $0.205$, but not at $\phi = 0.9$.",
        ),
    ),
    6: Commentary(
        "Net diffusivity",
        r"""
$\phi D$ is the diffusive flux through the medium, as a share of that through open fluid. It tends to $1$ as
the obstacles thin out, and is zero in a direction that they block.

Diffusion minds a narrow throat far less than flow does. At $R = 0.49$ and $a = 2$, $K_{22}/K_{11}$ is over
$1000$, while $D_{22}/D_{11}$ is under $5$.

In (e) the ratio is $1$ at $a = 1$ and tends to $1$ again in a very long cell, so it peaks in between.
""",
        (r"At $a = 1$, raising $\phi$ **raises** $\phi D$. The paper's text says that it falls.",),
    ),
    7: Commentary(
        "Adsorbing surface",
        r"""
The walls remove solute at a rate $\gamma F$ for each unit of fluid, where

$$
F = \frac{2(1 - \phi)}{R\,\phi}
$$

$F$ falls as the porosity rises. It also falls as the obstacles grow at a fixed porosity: the same solid, cut
into fewer pieces, has less wall.
""",
    ),
    8: Commentary(
        "Filters of graded porosity",
        r"""
The porosity is $\phi = 0.8 + m\,(x - \tfrac12)$, with $m = 0.3$ (rising), $0$ or $-0.3$ (falling).
In (a) and (b) the radius makes the gradient. In (c) and (d) the spacing does.

Faster flow carries more solute to the outlet. Of two mirror-image filters, the one with falling porosity has
the lower $C_\text{out}$.
""",
        (
            r"The paper never states $\gamma$. Its curves are those of $\gamma = 1$.",
            r"Falling porosity does not always win. At $a = 1$ and $\mathrm{Pe} \ge 5$, the uniform filter "
            r"has the lower $C_\text{out}$.",
            r"Orientation matters only because the inlet is held at $C = 1$. Fix the flux of solute that "
            r"enters instead, and turning a filter round leaves $C_\text{out}$ unchanged.",
        ),
    ),
    9: Commentary(
        "Filters of one porosity",
        r"""
The porosity is the same all along each filter, and $\mathrm{Pe} = \gamma = 1$.
In (a) and (b), $R = 0.36 \pm 0.14\,(x - \tfrac12)$. In (c) and (d), $a = 1.34 \pm 1.8\,(x - \tfrac12)$.

Porosity alone would call these filters identical, yet they differ. The one whose spacing falls has the lowest
$C_\text{out}$.

At the dots, obstacles touch at one end of the graded filters.
""",
        (
            r"The paper swaps the two least efficient filters. Rising $a$ is the worst **below** "
            r"$\phi \approx 0.717$, and rising $R$ is the worst above it.",
        ),
    ),
    10: Commentary(
        "Effective diffusivity",
        r"""
This is figure 6 without the factor $\phi$. Unlike $\phi D_{11}$, $D_{11}$ dips as obstacles of one radius are
spread out.

Close together, they form a wall that solute runs along. Far apart, they are seldom met. The detour costs most
in between: (e) and (f) show where.
""",
        (
            r"The paper's $a = 2R\sqrt{\pi}$ is only a rough guide. For the five radii of (a), $D_{11}$ is "
            r"least at $a = 0.36$, $0.68$, $1.00$, $1.35$ and $1.61$. The last is $8\,\%$ short of the "
            r"rule.",
        ),
    ),
}
