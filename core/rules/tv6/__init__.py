"""The TV channel 6 showing of 47 CFR 73.525. Its findings are made in `rules/tv_channel_6.py`."""
