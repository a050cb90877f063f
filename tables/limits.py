"""What the reader accepts. Each limit is several times the largest real file."""

MEGABYTE = 1_000_000

MAX_FILE_BYTES = 200 * MEGABYTE
MAX_UNPACKED_BYTES = 500 * MEGABYTE
MAX_FILES = 1_000
MAX_ZIP_DEPTH = 2
MAX_ROWS = 5_000_000
MAX_CELLS = 50_000_000
# Tables pack about ten to one. Small files are exempt: they cannot do harm.
MAX_PACKING_RATIO = 200
PACKING_RATIO_EXEMPT_BYTES = 20 * MEGABYTE
# How far down a sheet its header may be.
MAX_HEADER_ROW = 100
# Past this many problems in a column, the rest are counted but not listed.
MAX_PROBLEMS_PER_COLUMN = 500
