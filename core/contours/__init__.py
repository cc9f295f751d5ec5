"""Transmitters on their terrain, their contours, and how two contours lie."""
