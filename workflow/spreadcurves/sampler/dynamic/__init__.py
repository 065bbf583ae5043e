"""The sampler of `dynamic`."""
