"""Slasso, the LASSO on standardised columns: path kernel, fold Gram matrices and tuning rules."""
