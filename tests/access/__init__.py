"""The role × URL table.

Each `*_routes.py` module here has `ROUTES`, a list of `Route`, and `populate(market)`, which makes the
records that its routes name and returns a `World`. Every route is then asked for by every visitor.
Those it lists must get in, the rest must not, and no answer may hold a secret that is not that visitor's.
"""
