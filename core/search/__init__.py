"""What would fit: maximum power, open channels, pattern design and open sites."""
