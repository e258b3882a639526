"""The page Accuracy: which operator to use, with how many samples, and where it goes wrong."""
