"""What the dock shows, apart from any widget: the data, the proposal, its study and the searches."""
