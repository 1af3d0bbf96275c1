"""Plain functions from results to Plotly figures, as dicts. `plotly.graph_objects.Figure` takes them."""
