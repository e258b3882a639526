"""The search for large budgets: an evolutionary algorithm, helped by a regression model."""
