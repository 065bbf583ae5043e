"""`learned` and `ensemble`: a network that has learnt from many epidemics, corrected by the file's own past."""
