"""The core names a quantity as a program would. A page names it as its control is labelled."""

import re

from .page import Page

# By the core's name, the words for it in the middle of a sentence. `Page.labels` adds a page's own.
LABELS = {
    "epsilon": "the cell size ε",
    "gamma": "the adsorption rate γ",
    "cell_peclet": "the cell Péclet number εPe",
}
# Advice that only a program can follow, and what a user of a page can do instead.
ADVICE = {
    " (epsilon = 0)": "",
    "give an epsilon above 0, the cell height over the filter's length": "choose “With fast flow”",
    "Give a finite gamma, or leave the capacity out": "Switch Perfect sink off, or choose Never fill",
    "Keep compliance below": "Keep β, which is Pe over the stiffness, below",
    "with the switch Compression, --stiffness none, or design.rigid()": "set Compression to Rigid",
    ", with `homog rate`, or with hc.rate": "",
}
# Text in quotes is the user's own.
WORD = re.compile(r"""(?P<quoted>"[^"]*"|“[^”]*”|(?<!\w)'[^']*')|(?P<first>^|(?<=[.?] ))?\b(?P<name>\w+)""")
# As in "preload is -1": a plain word that opens a message is a name from the code.
OPENING_NAME = re.compile(r"[a-z]{3,}(?= (is|must) )")


def in_page_words(text: str, page: Page | None = None, **more: str) -> str:
    """Return a message with the labels of the page's controls in place of names from the code.

    A job cannot import its page, so it gives its labels as `more`.
    """
    labels = LABELS | more
    for slider in page.sliders if page else ():
        if slider.quantity and "_" in slider.quantity:
            labels[slider.quantity] = f"the {slider.name[0].lower()}{slider.name[1:]}"
    labels |= page.labels if page else {}
    for advice, instead in ADVICE.items():
        text = text.replace(advice, instead)
    opening = OPENING_NAME.match(text)
    if opening and opening[0] not in labels:
        text = f"The {text}"

    def labelled(word: re.Match[str]) -> str:
        label = labels.get(word["name"])
        if label is None:
            return word[0]
        starts_sentence = word["first"] is not None
        return label[0].upper() + label[1:] if starts_sentence else label

    return re.sub(r"\b([Tt]he|an?) the ", r"\1 ", WORD.sub(labelled, text))
