"""What the values themselves show: their kind, their gaps, incomplete last periods and renamed regions."""
