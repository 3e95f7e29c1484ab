"""The Robustness page: one tab a check."""
