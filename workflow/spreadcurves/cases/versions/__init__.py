"""A file as it stood on earlier dates."""
