"""The figures and tables of 47 CFR, and the kinds of station that they tell apart."""
