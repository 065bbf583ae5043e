"""A hub study's rounds: their plan and their fits."""
