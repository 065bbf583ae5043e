"""What the forecasters are given: values by step, corrected for late reports and extended with older data."""
