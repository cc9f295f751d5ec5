"""How a table of angles and values becomes an antenna pattern."""
