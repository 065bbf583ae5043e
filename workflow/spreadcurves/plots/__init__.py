"""Tables in, figures out. Nothing here fits or reads a file."""
