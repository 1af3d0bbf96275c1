"""The drag loop, links and jobs. Nothing here knows any one page."""
