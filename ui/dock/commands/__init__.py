"""What the dock's buttons and menus do."""
