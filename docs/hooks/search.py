"""Lets a search that is typed without accents find words that have them, such as "Péclet"."""

import json
import re
import unicodedata
from pathlib import Path

from mkdocs.config.defaults import MkDocsConfig

ACCENTED = re.compile(r"[A-Za-z]*[À-ÖØ-öø-ÿ][A-Za-zÀ-ÖØ-öø-ÿ]+")


def _with_plain_spellings(text: str) -> str:
    """The search shows the text that it finds, so each word's plain spelling follows its first use."""
    for word in sorted(set(ACCENTED.findall(text))):
        plain = unicodedata.normalize("NFKD", word).encode("ascii", "ignore").decode()
        # The search splits text only at spaces and hyphens, so brackets would hide the word.
        text = re.sub(rf"\b{word}\b", f"{word} / {plain} ", text, count=1)
    return text


def on_post_build(config: MkDocsConfig) -> None:
    """Rewrite the index that the theme's search has just written."""
    path = Path(config.site_dir, "search", "search_index.json")
    index = json.loads(path.read_text("utf-8"))
    for section in index["docs"]:
        for part in "title", "text":
            section[part] = _with_plain_spellings(section[part])
    path.write_text(json.dumps(index, separators=(",", ":")), "utf-8")
