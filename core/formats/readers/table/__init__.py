"""How the headings, notes and cells of a station table are understood."""
