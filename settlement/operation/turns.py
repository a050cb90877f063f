from market.numbering import next_number


def take() -> None:
    """Keep others from changing or settling the operating data until this transaction ends.

    What is guarded is mostly rows that do not exist yet, so the lock is on a counter.
    """
    next_number("operating data")
