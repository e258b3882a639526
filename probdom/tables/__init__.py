"""A user's own measurements, in three steps: `read`, `interpret` and `rank`."""
