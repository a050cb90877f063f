"""The PDFs that settlement issues."""
