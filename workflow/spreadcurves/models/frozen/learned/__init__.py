"""`learned`: two small networks, trained across past epidemics, that forecast from the shape of the data so far."""
