"""From what a model simulates to what a user asks for: periods, weeks, days, running totals and outlooks."""
