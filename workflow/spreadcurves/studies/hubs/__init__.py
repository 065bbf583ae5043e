"""A forecast hub's folder: what it asks for, its data, and what each round may see."""
