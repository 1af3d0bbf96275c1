"""The words of the steps, in Markdown with TeX."""

SCALES = r"""
A filter holds far too many obstacles to follow the flow around each one. But they are small: a cell's height
is only a share $\varepsilon$ of the filter's length.

Cut across the filter, and the share of the cut that is open jumps about from obstacle to gap. Its mean over
one cell, the **porosity**, changes slowly:

$$
\phi(x) = \frac{\text{fluid area of a cell}}{\text{area of the cell}}
$$

**Homogenisation** keeps such means and drops the wiggles. Shrink the cells: the wiggles crowd together, and
their mean stays where it is.
"""

OBSTACLES = r"""
Look closely at any place, and the filter seems to repeat one cell. It is $1$ high and $a$ long, and holds a
circle of radius $R$. Two numbers follow from its shape alone:

$$
\phi = 1 - \frac{\pi R^2}{a}, \qquad F = \frac{2\pi R}{a\,\phi}
$$

$F$ is the length of wall for each unit of fluid, and walls are what catch the solute.

Any two of $\phi$, $R$ and $a$ fix the third, so many cells share one porosity. Obstacles touch along the flow
at $a = 2R$, and across it at $R = \tfrac12$.
"""

FLOW = r"""
Push the fluid in one repeating cell with a unit force along $\mathbf{e}_j$. It creeps, and sticks to the
wall:

$$
\begin{gathered}\nabla^2\mathbf{w}_j - \nabla p_j + \mathbf{e}_j = \mathbf{0}, \quad
\nabla\cdot\mathbf{w}_j = 0, \\ \mathbf{w}_j = \mathbf{0} \text{ on the obstacle.}\end{gathered}
$$

This is a **cell problem**. All that the filter needs of its answer is the mean flow, the **permeability**:

$$
K_{ij} = \frac{1}{a}\int_{\text{fluid}} \mathbf{w}_j\cdot\mathbf{e}_i \,\mathrm{d}A
$$

A square cell has $K_{11} = K_{22}$. Lengthen it, and flow across becomes easier than flow along.
"""

DIFFUSION = r"""
Solute must diffuse around the obstacle. A second cell problem finds the detour $\Gamma_j$:

$$
\nabla^2\Gamma_j = 0, \quad \frac{\partial\Gamma_j}{\partial n} = n_j \text{ on the obstacle,}
$$

$$
D_{jj} = \frac{1}{a\,\phi}\int_{\text{fluid}} |\mathbf{e}_j - \nabla\Gamma_j|^2 \,\mathrm{d}A
$$

$D$ is the **effective diffusivity**, and never exceeds $1$. Only the fluid carries solute, so the flux
through the medium is set by $\phi D$, the **net diffusivity**. Take care not to mistake one for the other.
"""

FILTER = r"""
The obstacles are now gone. Each place keeps only its cell's $\phi$, $F$, $K$ and $D$. Diffusion and flow
bring the solute, and the walls take it up:

$$
\begin{gathered}(\phi D_{11} C' - \mathrm{Pe}\,C)' = \gamma\,\phi F\,C, \\
C(0) = 1, \quad C'(1) = 0, \quad \Delta P = \int_0^1 \frac{\mathrm{d}x}{K_{11}}\end{gathered}
$$

Faster flow lets more solute through, and stickier walls let less. The model needs
$\varepsilon \ll 1$ and $\varepsilon\,\mathrm{Pe} \ll 1$.
"""

FILTER_CORRECTION = r"""
The paper writes $\gamma = \mathrm{Da}/\varepsilon$, where $\mathrm{Da}$ is the adsorption velocity over the
flow velocity. A factor is missing: $\gamma = \mathrm{Pe}\,\mathrm{Da}/\varepsilon$.
"""

FAST_FLOW = r"""
The paper takes each cell as well mixed, so the walls meet the mean concentration. That needs diffusion to
beat both flow and adsorption across a cell. In most real filters it beats neither.

A sticky wall empties the fluid beside it, and must wait for more. Two resistances act, roughly in series:

$$
\frac{1}{s} \approx \frac{1}{\gamma\,\phi F} + \frac{1}{s_\text{transport}}
$$

The paper's sink $s$ keeps only the first, so stickier walls remove ever more. Ours levels off at what
**transport** can bring to a **perfect sink**. Fast flow also spreads solute along the filter: **dispersion**.
"""

LANES = r"""
In fast flow, solute has time to diffuse only a short way across the streamlines. An obstacle cleans a thin
layer, of width

$$
\delta \sim (\varepsilon\,\mathrm{Pe})^{-1/3}
$$

In an ordered lattice that clean wake runs straight on to the next obstacle, and **shields** it. The solute
passes in the **lanes** between the rows. So the first column takes the most.

Staggering puts an obstacle in each lane, and helps. So would mixing the stream after each column. A
random medium has no straight lanes, so do not take a lattice for a fibre mat.
"""
