"""The demo: invented data, put in through the same rules as real data."""
