"""Speed, memory and quality beside SciPy and pymoo: ``python -m benchmarks``."""
