"""The two samplers of M1 to M3: `paper` and `tuned`."""
