"""The rules, a file for each. `checks.CHECKS` lists them; their figures are in resources/rules."""
