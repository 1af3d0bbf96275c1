"""The words of an exercise: Markdown with TeX and placeholders, and nothing that can run or fetch.

The page's Markdown shows HTML as text, and disarms links to scripts. This module closes the other ways in.
"""

import re
from collections.abc import Callable

from .sheet import Line, LineError, at_line

PLACEHOLDER = re.compile(r"\{\{([^{}\\\n]{1,100})\}\}")
DOLLARS = re.compile(r"(?<!\\)\$\$?")
# MathJax can also make links, set styles and load code, so only plain mathematics is let through.
TEX_COMMANDS = frozenset(
    """alpha beta gamma delta epsilon varepsilon zeta eta theta vartheta iota kappa lambda mu nu xi pi rho
    varrho sigma tau upsilon phi varphi chi psi omega Gamma Delta Theta Lambda Xi Pi Sigma Upsilon Phi Psi
    Omega ell infty partial nabla prime circ dots ldots cdots vdots ddots
    frac tfrac dfrac binom sqrt sum prod int iint iiint oint lim limits min max sup inf exp ln log det
    sin cos tan sinh cosh tanh coth arcsin arccos arctan operatorname
    times cdot div pm mp ast star otimes le leq ge geq lt gt ll gg ne neq approx sim simeq equiv propto
    lesssim gtrsim in notin subset cup cap setminus forall exists perp parallel mid
    to rightarrow leftarrow leftrightarrow Rightarrow Leftarrow Leftrightarrow implies iff mapsto
    left right big Big bigg Bigg bigl bigr Bigl Bigr langle rangle lvert rvert lVert rVert vert Vert
    text textbf textit textrm mathrm mathbf mathit mathsf mathcal mathscr mathbb rm bf it
    bar hat tilde vec dot ddot overline underline widehat widetilde overbrace underbrace overset underset
    boxed quad qquad displaystyle textstyle begin end""".split()  # noqa: SIM905
)


def checked_prose(first_line: int, lines: list[str]) -> Line:
    """Return the lines as one text, unless they hold a picture, an unknown TeX command or an open brace."""
    for number, line in enumerate(lines, first_line):
        if "![" in line:
            raise LineError(number, "An exercise cannot hold a picture. Give a link to it instead.")
        for name in re.findall(r"\\([A-Za-z]+)", line):
            if name not in TEX_COMMANDS:
                raise LineError(number, f"\\{name[:40]} is not among the TeX commands of an exercise.")
        if re.search(r"\{\{ *[A-Za-z][\w. ]*(\}(?!\})( |$)|$)", line):
            raise LineError(number, "A placeholder needs two braces at each end, as in {{t}}.")
    # Markdown would turn a character reference into its character, which may be a backslash.
    return Line(first_line, re.sub(r"&(?=#?\w+;)", "&amp;", "\n".join(lines)))


def filled(line: Line, value_of: Callable[[str], str]) -> str:
    """Return the text with each placeholder replaced by `value_of` the words between its braces."""

    def replace(match: re.Match[str]) -> str:
        before = line.text[: match.start()]
        with at_line(line.number + before.count("\n")):
            value = value_of(match[1].strip())
        if len(DOLLARS.findall(before)) % 2:
            return f"{{\\text{{{value}}}}}"  # In an equation, a unit must stay upright.
        return value

    return PLACEHOLDER.sub(replace, line.text).strip()
