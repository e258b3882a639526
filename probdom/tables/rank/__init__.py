"""From a dataset to ranks, intervals, tests and sentences."""
