"""Past epidemics, from the registry's raw files to values by period and region."""
