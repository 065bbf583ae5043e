"""Compiled Markov chain kernels: arrays in, arrays out, randomness passed in."""
