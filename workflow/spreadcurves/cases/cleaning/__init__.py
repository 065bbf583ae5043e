"""Mend falling totals, point out backlogs, and log both."""
