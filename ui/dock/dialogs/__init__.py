"""The windows that the dock opens to ask something."""
