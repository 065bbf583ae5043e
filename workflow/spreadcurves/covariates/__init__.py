"""Covariates: the table of indicators, their providers, the design matrix and the audit."""
