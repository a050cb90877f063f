"""Loading the auctions held before the portal, and taking one out again."""

from django.db import transaction
from django.utils.translation import gettext as _
from django.utils.translation import gettext_noop

from auctions.models import PastAuction, PastRequest, PastRightMonth
from auctions.register import past_reading, past_sheets
from market import audit, clock, documents
from market.access import require
from market.errors import RuleError
from market.models import STAFF, User
from market.numbering import next_number
from market.validation import stated_reason
from market.wording import message


def load(*, actor: User, name: str, content: bytes) -> list[PastAuction]:
    """All of the file or nothing. It is read before the transaction opens, so that filing is not held up."""
    require(actor, *STAFF)
    if len(content) > past_sheets.MAX_BYTES:
        raise RuleError(_("The file is larger than 20 MB. Load a few years at a time."))
    history = past_reading.read((name, content))
    with transaction.atomic():
        next_number("past auctions")  # as a lock: of two loads of one auction, the second is told
        if taken := PastAuction.objects.filter(code__in=history.auctions).first():
            raise RuleError(
                _("%(code)s is already loaded. Remove it first to load it again.") % {"code": taken}
            )
        source, now = documents.store(name=name, content=content), clock.now()
        for auction in history.auctions.values():
            auction.source, auction.loaded_at, auction.loaded_by = source, now, actor
        loaded = PastAuction.objects.bulk_create(history.auctions.values())
        PastRequest.objects.bulk_create(history.requests.values(), batch_size=2_000)
        PastRightMonth.objects.bulk_create(
            (award for held in history.months.values() for award in held.values()), batch_size=2_000
        )
        for auction in loaded:
            audit.record(
                actor=actor,
                action="past_auction.loaded",
                subject=auction,
                scope=auction.code,
                summary=message(gettext_noop("Loaded past auction %(code)s."), code=auction),
                details={"file": source.name, "sha256": source.sha256},
            )
    return loaded


@transaction.atomic
def remove(*, actor: User, auction: PastAuction, reason: str) -> None:
    """For one that was loaded wrongly, or has changed. Its file and its audit trail stay."""
    require(actor, *STAFF)
    reason = stated_reason(reason)
    next_number("past auctions")
    if not PastAuction.objects.filter(pk=auction.pk).delete()[0]:
        raise RuleError(_("%(code)s was already removed.") % {"code": auction})
    audit.record(
        actor=actor,
        action="past_auction.removed",
        subject=auction,
        scope=auction.code,
        summary=message(gettext_noop("Removed past auction %(code)s."), code=auction),
        details={"reason": reason, "sha256": auction.source.sha256},
    )
