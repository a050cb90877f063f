"""Publishing a conciliation, and the files of its statement."""

from django.core.exceptions import PermissionDenied
from django.db import transaction
from django.utils import translation
from django.utils.translation import gettext as _
from django.utils.translation import gettext_noop

from deviations import parties, revisions
from deviations.models import Conciliation, Statement, StatementFile
from deviations.papers import statement_pdf, statement_workbook
from deviations.papers.content import Content
from market import audit, clock
from market.access import require
from market.errors import RuleError
from market.models import Area, Document, Role, User
from market.notifications import notify
from market.validation import stated_reason
from market.wording import message

WRITERS = {"pdf": statement_pdf.issue, "xlsx": statement_workbook.issue}


def obstacle_to_publishing(conciliation: Conciliation) -> str | None:
    latest = Statement.objects.filter(code=conciliation.code).select_related("conciliation").last()
    if latest and latest.conciliation_id >= conciliation.pk:
        text = _("%(name)s has already published version %(version)s of %(code)s.")
        return text % {"name": latest.published_by, "version": latest.version, "code": latest.code}
    if conciliation.finished_at is None:
        return _("The calculation has not finished.")
    if revisions.is_outdated(conciliation):
        return _("Figures have changed since this was calculated. Calculate it again.")
    if conciliation.held_count == conciliation.period_count:
        return _("Every period is held, so there is nothing to publish.")
    if latest and latest.conciliation.sha256 == conciliation.sha256:
        return _("Nothing differs from version %(version)s, which stands.") % {"version": latest.version}
    return None


@transaction.atomic
def publish(*, actor: User, conciliation: Conciliation, reason: str = "") -> Statement:
    """Held periods are listed and left out. Any version after the first needs its `reason`."""
    require(actor, Role.APPROVER)
    revisions.take_turn()
    conciliation = Conciliation.objects.get(pk=conciliation.pk)
    if obstacle := obstacle_to_publishing(conciliation):
        raise RuleError(obstacle)
    if conciliation.started_by == actor:
        raise RuleError(_("You started this calculation, so another approver must publish it."))
    version = Statement.objects.filter(code=conciliation.code).count() + 1
    statement = Statement.objects.create(
        conciliation=conciliation,
        code=conciliation.code,
        version=version,
        reason=stated_reason(reason) if version > 1 else reason.strip(),
        published_by=actor,
        published_at=clock.now(),
    )
    summary = message(
        gettext_noop("Version %(version)s of %(code)s was published."), version=version, code=statement.code
    )
    notify(
        users=parties.operators_of(*conciliation.totals),
        subject=summary,
        body=message(gettext_noop("Your area's statement of deviations is in the portal, in PDF and Excel.")),
        url=conciliation.get_absolute_url(),
    )
    details = {"sha256": conciliation.sha256}
    audit.record(
        actor=actor,
        action="deviations.statement_published",
        subject=statement,
        summary=summary,
        details=details,
    )
    return statement


def file_of(*, reader: User, statement: Statement, area: Area | None, extension: str) -> Document:
    """One area's file or, with None, the market's. It is written on first request, and kept as issued."""
    require(reader, *parties.READERS)
    if not reader.has_oversight and (area is None or area.code != reader.area_id):
        raise PermissionDenied(_("Your role does not allow this."))
    kept = statement.files.filter(area=area, extension=extension)
    if not kept.exists():
        with translation.override("es"):
            document = WRITERS[extension](Content(statement, area))
        StatementFile.objects.create(statement=statement, area=area, extension=extension, document=document)
    return kept[0].document
