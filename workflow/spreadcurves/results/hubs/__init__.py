"""Submissions to a forecast hub, their check, and their scores beside the hub's own models."""
