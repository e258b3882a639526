"""The page Compare: two distributions, and what each operator makes of them."""
