"""A study on the map: its layers, their styles and their place in the project."""
