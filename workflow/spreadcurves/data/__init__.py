"""From raw files to tidy cases and covariates."""
