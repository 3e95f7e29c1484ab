"""Figures, tables and wording for the checks in `xdlasso.robustness`."""
