"""The command line, `nce-contours`."""
