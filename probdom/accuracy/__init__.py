"""Measuring the operators themselves: how wrong and how slow each is."""
