"""Brings files from outside docs/ into the site, so that the same links work there and in a checkout."""

import posixpath
import re
from pathlib import Path

from mkdocs.config.defaults import MkDocsConfig
from mkdocs.structure.files import File, Files
from mkdocs.structure.pages import Page

ROOT = Path(__file__).resolve().parents[2]
# By a file's path in the repository, its path in the site.
PLACES = {
    "README.md": "about.md",
    "CONTRIBUTING.md": "developing/contributing.md",
    "CITATION.cff": "CITATION.cff",
    "LICENSE": "LICENSE.txt",
    "assets/0-shared/favicon.svg": "logo.svg",
    "examples/cell_to_filter.ipynb": "cell_to_filter.ipynb",
}


def on_files(files: Files, config: MkDocsConfig) -> None:
    for path, place in PLACES.items():
        files.append(File.generated(config, place, abs_src_path=str(ROOT / path)))


def on_page_markdown(markdown: str, page: Page, **_: object) -> str:
    here = page.file.src_uri
    source = next((path for path, place in PLACES.items() if place == here), f"docs/{here}")

    def moved(link: re.Match[str]) -> str:
        path = posixpath.normpath(posixpath.join(posixpath.dirname(source), link[0]))
        place = PLACES.get(path, path.removeprefix("docs/"))
        return posixpath.relpath(f"/{place}", f"/{posixpath.dirname(here)}")

    return re.sub(r"(?<=\]\()(?!https?:)[\w./-]+(?=[#)])", moved, markdown)
