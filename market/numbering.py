from market.models import Counter


def next_number(name: str) -> int:
    """The next number of a gapless series. The counter stays locked until the caller's transaction ends."""
    counter, _ = Counter.objects.select_for_update().get_or_create(name=name)
    counter.value += 1
    counter.save(update_fields=["value"])
    return counter.value
