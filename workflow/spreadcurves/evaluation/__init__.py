"""What forecasts are worth: backtests, replays of hubs and held-out epidemics, all with one score."""
