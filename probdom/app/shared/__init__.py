"""What all pages use: the page frame, controls, live views and background work."""
