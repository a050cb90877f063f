"""Power-flow files as operators publish them: PSS/E RAW and MATPOWER."""
