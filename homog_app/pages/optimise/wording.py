"""The core's messages in the page's words. Jobs import this, so it has no Dash."""

from collections.abc import Iterator
from contextlib import contextmanager

from homog_core import Design, DesignError
from homog_core.studies.measures import ALL_MEASURES

from ...framework.wording import in_page_words

# What the page calls each argument of `optimise`.
WORDS = {each.limit: f"the limit on {each.words}" for each in ALL_MEASURES.values() if each.limit} | {
    "max_C_out": "the limit on the outlet concentration",
    "min_efficiency": "the limit on efficiency",
    "min_log_reduction": "the limit on efficiency",
    "min_class": "the class",
    "C_out": "the outlet concentration",
    "phi": "the porosity",
    "min_gap": "the narrowest gap",
    "knots": "the number of knots",
    "pressure_ratio": "the resistance at which it is clogged",
    "final_pressure_drop": "the final pressure drop",
    "final_penetration": "the final penetration",
    "max_filling": "the most filling",
    "deposit_density": "the deposit density",
}


def binding_words(argument: str, design: Design) -> str:
    """The limit or the range that a found `design` stands against, by the argument that set it."""
    if argument in ("R", "a"):
        return f"the range of {argument}"
    if argument == "growing":
        return "radii that only grow"
    if argument in design.kind.parameters:
        return f"the range of {design.kind.parameters[argument].label.lower()}"
    if argument == "max_pressure_drop":
        return "the limit on ΔP"
    return WORDS[argument]


def worded(error: DesignError, design: Design) -> str:
    """The error's message, with words in place of the names of the optimiser's and the maker's arguments."""
    parameters = design.kind.parameters
    labels = {name: f"the {each.label.lower()}" for name, each in parameters.items() if "_" in name}
    return in_page_words(str(error), None, **labels | WORDS)


@contextmanager
def page_words(design: Design) -> Iterator[None]:
    """Put any `DesignError` about this design into the page's words."""
    try:
        yield
    except DesignError as error:
        raise DesignError(worded(error, design), error.quantity) from None
