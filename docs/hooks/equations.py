"""Typesets GitHub's forms of TeX as MathML, which browsers draw with no script and no download.

A displayed equation is a fenced block of `math`, and an inline one is a code span between dollar signs.
"""

import re

from latex2mathml.converter import convert
from markdown import Extension, Markdown
from markdown.inlinepatterns import InlineProcessor
from markdown.preprocessors import Preprocessor
from mkdocs.config.defaults import MkDocsConfig
from mkdocs.exceptions import PluginError


def typeset(tex: str, display: str) -> str:
    """The converter passes a command that it does not know through as text, so that is refused here."""
    mathml = convert(tex, display=display)
    if unknown := re.search(r"\\\w*", mathml):
        raise PluginError(f"The equation {tex!r} has a command that cannot be typeset: {unknown[0]}")
    # As in TeX, a slash has no space round it, and a logarithm has a thin one after it.
    mathml = mathml.replace("<mo>&#x0002F;</mo>", '<mo lspace="0" rspace="0">/</mo>')
    return re.sub(r"<mi>ln</mi>(?!<mo)", '<mi>ln</mi><mspace width="0.17em"></mspace>', mathml)


class Displayed(Preprocessor):
    def run(self, lines: list[str]) -> list[str]:
        def stash(block: re.Match[str]) -> str:
            # It scrolls on a narrow screen, so the keyboard must reach it.
            html = f'<div class="equation" tabindex="0">{typeset(block[1], "block")}</div>'
            return self.md.htmlStash.store(html)

        return re.sub(r"(?ms)^```math\n(.*?)\n```$", stash, "\n".join(lines)).split("\n")


class Inline(InlineProcessor):
    def handleMatch(self, m: re.Match[str], data: str) -> tuple[str, int, int]:
        return self.md.htmlStash.store(typeset(m[1], "inline")), *m.span()


class Equations(Extension):
    def extendMarkdown(self, md: Markdown) -> None:
        # Each comes just before the code that it looks like.
        md.preprocessors.register(Displayed(md), "displayed-equation", 28)
        md.inlinePatterns.register(Inline(r"(?<!` )\$`([^`]+)`\$", md), "inline-equation", 195)


def on_config(config: MkDocsConfig) -> None:
    config.markdown_extensions.append(Equations())
