"""Units of length that users' files and typed heights may be in."""

FOOT_M = 0.3048
