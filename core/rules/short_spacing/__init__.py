"""What contours can add where a separation is not met. Each rule here amends a `Separation`."""
