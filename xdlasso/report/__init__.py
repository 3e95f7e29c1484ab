"""Figures, tables, the wording of the verdict, and exports."""
