"""The optimizers, and what they share: variation and the record of a run."""
