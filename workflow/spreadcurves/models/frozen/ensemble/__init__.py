"""`ensemble`: the default forecaster."""
