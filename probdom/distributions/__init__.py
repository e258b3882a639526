"""Known distributions: one view of SciPy's two kinds, the families and scenarios, the exact probability."""
