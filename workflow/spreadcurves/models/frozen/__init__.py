"""`learned` and `ensemble` as the release dc93d11 had them, for the fits and weights that it stored.

Change nothing here. Only the registry names this folder. tests/released/test_dc93d11.py holds its results.
"""
