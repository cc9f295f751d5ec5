"""The FCC's LMS public database: `tables` streams it, `filings` and `engineering` join it, `reader` judges it."""
