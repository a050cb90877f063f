"""One invented week under the 2002 rules."""

from datetime import date

WEEK_STARTS = date(2003, 3, 3)  # a Monday
