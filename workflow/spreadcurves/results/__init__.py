"""Fits in, tables out."""
