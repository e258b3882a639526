"""What gets optimized: a user's noisy function, or one of twelve benchmarks."""
