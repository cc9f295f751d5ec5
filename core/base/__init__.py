"""What every other layer leans on: files, folders, shipped data, channel numbers and wording."""
