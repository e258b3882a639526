"""Search on a budget. docs/search-method.md describes the method."""
