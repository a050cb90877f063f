"""Looking for signs that a record was changed behind the portal's back. Nothing here writes."""

import time
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import chain

from django.utils.translation import gettext as _

from auctions import bid_books
from auctions.models import BidBook, Receipt
from market import append_only, audit, documents
from market.hashing import content_hash
from market.models import AuditEvent, Counter, Document
from mer_portal.integrity.checkpoints import Checkpoint, Link
from settlement import ledger
from settlement.models import Entry


@dataclass(frozen=True)
class Finding:
    subject: str
    checked: int
    problems: list[str]
    skipped: int = 0


def verify(*, earlier: Checkpoint | None = None, seconds: float | None = None) -> list[Finding]:
    """Once `seconds` have passed no further document is read. The newest go first."""
    earlier, stop = earlier or Checkpoint(), None if seconds is None else time.monotonic() + seconds
    trail = _chain_problems(AuditEvent, audit.SERIES, audit.first_broken_link(), earlier.audit)
    books = _chain_problems(Entry, ledger.SERIES, ledger.first_broken_link(), earlier.ledger)
    unbalanced = (
        _("Entry %(number)s does not balance.") % {"number": n} for n in ledger.unbalanced_entries()
    )
    unguarded = [
        _("The database does not protect table %(table)s. Running migrate puts its triggers back.")
        % {"table": table}
        for table in append_only.unguarded_tables()
    ]
    return [
        Finding(_("Audit trail"), AuditEvent.objects.count(), list(trail)),
        Finding(_("Ledger"), Entry.objects.count(), list(chain(books, unbalanced))),
        Finding(_("Protected tables"), len(append_only.guarded_tables()), unguarded),
        Finding(_("Receipts of requests"), Receipt.objects.count(), list(_receipt_problems())),
        Finding(_("Sealed bid books"), BidBook.objects.count(), list(_book_problems())),
        _documents(stop),
    ]


def _chain_problems(
    model: type[AuditEvent] | type[Entry], series: str, broken: int | None, earlier: Link
) -> Iterator[str]:
    if broken is not None:
        yield _("The chain breaks at number %(number)s: it, or what came before, was changed or removed.") % {
            "number": broken
        }
    # The counter is read first: what others add meanwhile can then only make the chain longer.
    issued = Counter.objects.filter(name=series).values_list("value", flat=True).first() or 0
    last = model.objects.order_by("number").values_list("number", flat=True).last() or 0
    if last < issued:
        yield _("Number %(issued)s was issued, but the chain ends at %(last)s.") % {
            "issued": issued,
            "last": last,
        }
    if earlier.number and not model.objects.filter(number=earlier.number, sha256=earlier.sha256).exists():
        yield _("Number %(number)s is gone, or differs from the checkpoint's.") % {"number": earlier.number}


def _receipt_problems() -> Iterator[str]:
    """Each receipt and the trail vouch for each other. One filed while this runs is left for next time."""
    events = AuditEvent.objects.filter(action__in=[f"request.{act}" for act in Receipt.Act.values])
    known = set(Receipt.objects.values_list("code", flat=True))
    recorded = {
        details.get("receipt"): (details.get("sha256"), details.get("is_late"))
        for details in events.values_list("details", flat=True).iterator()
    }
    rows = Receipt.objects.values_list("code", "content", "sha256", "is_late", "act", "request__code")
    for code, content, sha256, is_late, act, request in rows.iterator():
        in_the_trail = recorded.pop(code, None)
        if content_hash(content) != sha256 or (content["act"], content["request"]) != (act, request):
            yield _("Receipt %(code)s no longer matches its hash.") % {"code": code}
        elif code in known and in_the_trail != (sha256, is_late):
            yield _("Receipt %(code)s is not in the audit trail as it now stands.") % {"code": code}
    for code in recorded:
        yield _("Receipt %(code)s is in the audit trail, but is gone.") % {"code": code}


def _book_problems() -> Iterator[str]:
    sealings = AuditEvent.objects.filter(action="bid_book.sealed")
    unseen = set(sealings.values_list("scope", flat=True))
    for book in BidBook.objects.select_related("auction", "document"):
        code, sha256 = book.auction.code, book.document.sha256
        unseen.discard(code)
        if [event.details.get("sha256") for event in sealings.filter(scope=code)] != [sha256]:
            yield _("The book of %(code)s is not the one that the audit trail records.") % {"code": code}
        if content_hash(bid_books.content_of(book.auction)) != sha256:
            yield _("The receipts of %(code)s no longer match its sealed book.") % {"code": code}
    for code in sorted(unseen):
        yield _("The book of %(code)s is not the one that the audit trail records.") % {"code": code}


def _documents(stop: float | None) -> Finding:
    rows = Document.objects.order_by("-pk").values_list("path", "sha256")
    files, problems, read = dict.fromkeys(rows.iterator()), [], 0
    for path, sha256 in files:
        if stop is not None and time.monotonic() >= stop:
            break
        read += 1
        try:
            documents.read(Document(path=path, sha256=sha256))
        except OSError:
            # By its path: the name of a file may tell of a sealed offer.
            problems.append(_("File %(path)s is missing, or does not match its hash.") % {"path": path})
    return Finding(_("Stored documents"), read, problems, skipped=len(files) - read)
