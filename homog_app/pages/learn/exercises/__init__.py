"""Exercises: ours in `built_in.md`, and a lecturer's in a file of the same format.

`reader` turns a file into a `Sheet`, and `working` works one of its exercises out for one student. Nothing
here needs Dash, SciPy or another process, so the same code serves the command, the server and the browser.
"""
