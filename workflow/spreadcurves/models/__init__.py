"""`fit`, `Fit` and their files; and one module or folder a model, listed in registry.py."""
