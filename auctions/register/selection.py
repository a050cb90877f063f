"""Which part of the register someone asks for."""

from dataclasses import dataclass
from datetime import date, datetime, timedelta

from django.core.exceptions import PermissionDenied
from django.utils.translation import gettext as _

from market import clock
from market.access import Visitor, has_role
from market.models import OVERSIGHT


@dataclass(frozen=True, kw_only=True)
class Selection:
    """What is left empty narrows nothing. Auctions, agents, countries and nodes go by their codes."""

    q: str = ""  # words, each of which is in a row's code, agent or nodes
    auction: str = ""
    agent: str = ""
    from_country: str = ""
    to_country: str = ""
    node: str = ""  # at either end
    kind: str = ""
    state: str = ""
    as_of: date | None = None  # the register as it stood at the end of that day

    @property
    def cut_off(self) -> datetime | None:
        """The first moment that is left out."""
        if self.as_of is None:
            return None
        return clock.at(min(self.as_of, date(2999, 1, 1)) + timedelta(days=1))

    def ensure_allowed(self, visitor: Visitor) -> None:
        if self.as_of and not has_role(visitor, *OVERSIGHT):
            raise PermissionDenied(_("Your role does not allow this."))
