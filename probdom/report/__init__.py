"""Results as text for people: tables, sentences, LaTeX and an HTML report."""
