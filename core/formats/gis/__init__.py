"""A study as GIS features, and the files that hold them."""
