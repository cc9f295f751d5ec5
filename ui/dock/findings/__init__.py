"""The parts of the Findings tab: a folding table, and what it shows of a selected row."""
