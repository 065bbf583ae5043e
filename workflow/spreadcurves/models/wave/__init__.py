"""`wave`: hierarchical Richards curves for new counts, with a unit for each wave of each region."""
