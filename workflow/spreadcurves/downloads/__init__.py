"""Pinned files: the registry of them, and fetching them from mirrors or the network."""
