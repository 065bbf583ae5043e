"""The hubverse's formats: a hub's tasks, calendar and data in, and a checked submission out."""
