"""Reading and ranking a user's own measurements."""
