"""The sampler of `wave`."""
