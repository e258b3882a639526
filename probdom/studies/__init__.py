"""Operators compared over many problems and seeds."""
