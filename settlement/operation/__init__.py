"""Rights in operation: from the daily predispatch to congestion rent and transmission income (D9)."""
