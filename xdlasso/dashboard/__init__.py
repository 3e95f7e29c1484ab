"""Widgets and state: the only part of the package that imports Streamlit."""
