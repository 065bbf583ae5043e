"""From past epidemics to the shipped weights. No forecast imports this folder."""
