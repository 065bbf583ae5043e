"""A file in, counts by region and period out; and their cleaning."""
