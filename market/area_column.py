from collections.abc import Iterable

from market.models import Area
from tables import Keyword


def area_keyword(areas: Iterable[Area]) -> Keyword:
    """A spreadsheet may name an area by its code, its country or its digit. It is read as the code."""
    return Keyword({area.code: (area.code, area.name, str(area.position)) for area in areas})
