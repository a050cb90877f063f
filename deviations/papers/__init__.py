"""The statement of deviations as files. Like every official document, they are in Spanish."""
