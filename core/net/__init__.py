"""What a download is, whichever network stack carries it."""
