"""A study's fits: their plan, their runs and their store."""
