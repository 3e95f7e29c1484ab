"""The Data page: loading, inspecting and editing a visitor's data."""
