"""The search for small budgets: Gaussian processes and Thompson sampling."""
