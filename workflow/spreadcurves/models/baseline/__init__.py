"""`baseline`: what every forecast is scored against."""
