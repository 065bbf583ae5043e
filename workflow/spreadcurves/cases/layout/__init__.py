"""From cells to records: which columns hold the regions, the dates and the values, and how they are spelt."""
