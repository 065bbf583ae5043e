"""M1, M2 and M3: the growth-curve models of Lee, Lei and Mallick (2020)."""
