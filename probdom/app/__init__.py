"""The dashboard. Each page has one folder, and `shared` has what several pages use."""
