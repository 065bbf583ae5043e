"""A study's data, and the part of them that was known on any date."""
