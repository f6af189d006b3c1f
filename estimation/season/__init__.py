"""A season as every method sees it, and what a method must give."""
