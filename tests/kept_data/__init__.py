"""Data sets written by releases, which every later release must open whole. See docs/security.md."""
