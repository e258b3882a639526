"""Search on a budget. docs/search.md describes the method."""
