"""NSGA-II with probabilistic dominance."""
