"""Land, states, borders and FM zones."""
