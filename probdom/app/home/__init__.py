"""The home page: one example to drag, and the ways into the other pages."""
