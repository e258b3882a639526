"""Results in, Plotly figures out. The pages and the HTML report share them."""
