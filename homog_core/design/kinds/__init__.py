"""The kinds of filter that have a maker, one in each file. A file here is found by being here."""
