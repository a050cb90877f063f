"""A week's statement as files, in Spanish."""
