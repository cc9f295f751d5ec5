"""The controls that set the proposal, and the margin that it must keep."""
