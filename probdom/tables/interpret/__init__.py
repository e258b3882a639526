"""From typed columns to a dataset: which columns are alternatives, objectives and groups."""
