"""Results as text and tables for people to read."""
