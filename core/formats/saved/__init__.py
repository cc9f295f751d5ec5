"""The parts of the stored formats: the station database, the user's edits and saved studies."""
