"""What a page must know of the site with no server, where its Python runs in the browser."""


class NotInBrowser(Exception):
    """The work needs a library that a browser lacks, such as SciPy. Only `homog site`'s Python raises it.

    It is no `DesignError`, so that no handler can take it for an impossible design. A page may catch it
    around a part of its results, and show its text in that part's place. The site then offers the command
    and the link that run the design in full.
    """

    def __init__(self, library: str) -> None:
        super().__init__(f"This needs {library}, which does not run in a browser.")
