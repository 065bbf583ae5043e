"""What a health department asks each week: the next periods, sums, alerts, and the forecasts as issued."""
