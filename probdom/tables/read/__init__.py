"""From bytes to typed columns, with one file for each format."""
