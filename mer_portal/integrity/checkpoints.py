"""The ends of the two hash chains, to be kept outside the portal.

Whoever owns the database can cut a chain short, or rewrite it, and mend every hash. A checkpoint taken
earlier shows it.
"""

import re
from dataclasses import dataclass

from django.utils.translation import gettext as _

from market.errors import RuleError
from market.models import AuditEvent
from settlement.models import Entry

FORM = re.compile(r"audit:([0-9]{1,18}):([0-9a-f]{64})/ledger:([0-9]{1,18}):([0-9a-f]{64})")


@dataclass(frozen=True)
class Link:
    number: int = 0
    sha256: str = "0" * 64


@dataclass(frozen=True)
class Checkpoint:
    audit: Link = Link()
    ledger: Link = Link()

    def __str__(self) -> str:
        return (
            f"audit:{self.audit.number}:{self.audit.sha256}/ledger:{self.ledger.number}:{self.ledger.sha256}"
        )


def current() -> Checkpoint:
    audit, ledger = (
        model.objects.order_by("number").values_list("number", "sha256").last() or ()
        for model in (AuditEvent, Entry)
    )
    return Checkpoint(Link(*audit), Link(*ledger))


def parse(text: str) -> Checkpoint:
    """Blanks are ignored, because e-mail and paper break long lines."""
    if not (found := FORM.fullmatch("".join(text.lower().split()))):
        raise RuleError(_("This is not a checkpoint. Copy the whole of it, from “audit:” to its end."))
    return Checkpoint(Link(int(found[1]), found[2]), Link(int(found[3]), found[4]))
