"""The official documents of an auction. They are written in Spanish only."""
