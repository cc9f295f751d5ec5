"""The Processing provider `nce`.

QGIS builds every algorithm at start-up, so these modules import the engine, and numpy with it, only when one runs.
"""
