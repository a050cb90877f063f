"""The files of a week's statement."""

from django.core.exceptions import PermissionDenied
from django.utils import translation
from django.utils.translation import gettext as _

from deviations import parties
from deviations.models import RecomputedWeek, WeekStatement
from deviations.rules_2002.papers import statement_pdf, statement_workbook
from deviations.rules_2002.summary import Summary
from market.errors import RuleError
from market.models import Area, Document, User

WRITERS = {"pdf": statement_pdf.issue, "xlsx": statement_workbook.issue}


def file_of(*, reader: User, week: RecomputedWeek, area: Area | None, extension: str) -> Document:
    """One area's file or, with None, the market's. It is written on first request, and kept as issued."""
    readable = list(parties.areas_for(reader))
    if not reader.has_oversight and (week.shared_at is None or area not in readable):
        raise PermissionDenied(_("Your role does not allow this."))
    if week.finished_at is None:
        raise RuleError(_("The calculation has not finished."))
    kept = week.statements.filter(area=area, extension=extension)
    if not kept.exists():
        reference = f"{week}-{area.code}" if area else str(week)
        with translation.override("es"):
            document = WRITERS[extension](Summary(week, [area] if area else readable), reference)
        WeekStatement.objects.create(week=week, area=area, extension=extension, document=document)
    return kept[0].document
