"""What a curve's heading says was done to C/C₀, such as "ln(C/C0)" or "Removal (%)", and how to undo it."""

import re
import unicodedata
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from ...types import Array


class Scale(NamedTuple):
    """How readings follow from the concentration."""

    words: str  # what the readings are
    undo: Callable[[Array], Array]
    falls: bool = False  # whether a larger reading means less solute


SCALES = {
    "linear": Scale("the concentration itself", lambda values: values),
    "removal": Scale("the share removed, 1 − C/C₀", lambda values: 1 - values, True),
    "inverse": Scale("C₀/C", lambda values: 1 / values, True),
    "ln": Scale("ln(C/C₀)", np.exp),
    "log10": Scale("log₁₀(C/C₀)", lambda values: 10**values),
    "-ln": Scale("ln(C₀/C)", lambda values: np.exp(-values), True),
    "-log10": Scale("the log removal, log₁₀(C₀/C)", lambda values: 10**-values, True),
    "logit": Scale("Yoon and Nelson's ln(C/(C₀ − C))", lambda values: 1 / (1 + np.exp(-values))),
    "-logit": Scale("Thomas's ln(C₀/C − 1)", lambda values: 1 / (1 + np.exp(values)), True),
}
OUTLET = r"[cn]_?(?:t|e|out|eff)?"
INLET = r"[cn]_?(?:0|o|in|inf|i|feed)"
PASSED = rf"{OUTLET}/{INLET}|penetration|breakthrough"
INVERSE = rf"{INLET}/{OUTLET}"
REMOVAL = re.compile(
    r"remov(?:al|ed)|efficiency|rejection|reduction|retained|inactivation|elimination"
    r"|(?:^|[(\[]|, )1 ?- ?\(?c"
)
FACTOR = re.compile(r"(?:protection|decontamination|fit|reduction) factor|beta ratio")
# In per cent, these may be the share removed, or only name the run.
HELD = re.compile(r"retention|adsor[bp]|captur|uptake")
LOGARITHM = re.compile(r"(?<![a-z])(ln|log ?_?(?:10|2|e)?|lg|logs|logit|logarithm\w*|lrv|db)(?![a-z\d])")
BASES = {"ln": "ln", "loge": "ln", "log10": "log10", "lg": "log10"}


def stated_scale(heading: str) -> str | None:
    """The key in `SCALES` that a heading states, or None if it hints at one that it does not define."""
    text = re.sub(r"(?<=[a-z])(?=[A-Z][a-z])", " ", unicodedata.normalize("NFKC", heading))
    text = text.lower().replace("−", "-").replace("–", "-")
    text = re.sub(r"(?<![a-z])(ln|lg|log(?:10)?)(?=[cn](?![a-z]{2}))", r"\1 ", text)
    logarithm = LOGARITHM.search(text)
    if not logarithm:
        if re.search(rf"(?<![a-z]){INVERSE}(?![a-z\d])", text.replace(" / ", "/")):
            return "inverse" if re.fullmatch(INVERSE, _formula(text)) else None
        if FACTOR.search(text):
            return "inverse"
        if "%" in text and HELD.search(text) and not re.search(PASSED, text):
            return None
        return "removal" if REMOVAL.search(text) else "linear"
    name = re.sub(r"[ _]", "", logarithm[1])
    base = BASES.get(name)
    before, after = text[: logarithm.start()], text[logarithm.end() :]
    is_negated = before.strip(" ([") == "-"
    if name == "lrv" or (REMOVAL.search(text) and not re.search(r"1 ?-", text) and not is_negated):
        return f"-{base or 'log10'}" if name in ("lrv", "log", "logs", *BASES) else None
    formula = _formula(after if is_negated else before + after)
    if base == "ln" and not is_negated:
        if re.fullmatch(rf"{INVERSE}-1", formula):
            return "-logit"
        if re.fullmatch(rf"{OUTLET}/{INLET}-{OUTLET}", formula):
            return "logit"
    is_inverse = bool(re.fullmatch(INVERSE, formula))
    if base and (is_inverse or re.fullmatch(PASSED, formula)):
        return base if is_inverse == is_negated else f"-{base}"
    return None


def _formula(text: str) -> str:
    return re.sub(r"[(\[]-[)\]]|[\s()\[\]{}]", "", text).strip("_")
