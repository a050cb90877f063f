from django.http import FileResponse, Http404, HttpResponse
from django.shortcuts import get_object_or_404, render
from django.utils.translation import gettext as _

from deviations import conciliations, differences, holds, parties, statements
from deviations.forms.statements import PublicationForm
from deviations.models import Statement
from market import documents
from market.access import SignedInRequest, allow
from market.models import Role
from market.views.acts import form_page, page_of, posted


@allow(Role.APPROVER)
def publish(request: SignedInRequest, pk: int) -> HttpResponse:
    conciliation = get_object_or_404(parties.conciliations_for(request.user), pk=pk)

    def act(data: dict[str, str]) -> str:
        statements.publish(actor=request.user, conciliation=conciliation, reason=data["reason"])
        return conciliation.get_absolute_url()

    days = conciliation.days.select_related("detail")
    records = (record for day in days for record in conciliations.periods_of(day))
    context = {
        "conciliation": conciliation,
        "mismatched": sum(any(holds.mismatches(record)) for record in records),
        "title": _("Publish %(code)s") % {"code": conciliation.code},
        "lead": _("Held periods, which the statement lists and leaves out: %(count)s.")
        % {"count": conciliation.held_count},
        "warning": _("A published statement cannot be changed. A correction is a new version."),
        "submit": _("Publish the statement"),
        "back": conciliation.get_absolute_url(),
    }
    return form_page(
        request,
        form=PublicationForm(**posted(request)),
        act=act,
        done=_("The statement was published."),
        template="deviations/publish.html",
        context=context,
    )


@allow(*parties.READERS)
def download(request: SignedInRequest, pk: int, extension: str, area: str | None = None) -> FileResponse:
    if extension not in statements.WRITERS:
        raise Http404
    document = statements.file_of(
        reader=request.user,
        statement=get_object_or_404(Statement, conciliation=pk),
        area=get_object_or_404(parties.areas_for(request.user), code=area) if area else None,
        extension=extension,
    )
    return documents.download(document)


@allow(*parties.READERS)
def changes(request: SignedInRequest, pk: int) -> HttpResponse:
    conciliation = get_object_or_404(parties.conciliations_for(request.user).exclude(finished_at=None), pk=pk)
    previous = differences.previous_statement(conciliation)
    if previous is None:
        raise Http404
    areas = [area.code for area in parties.areas_for(request.user)]
    context = {
        "conciliation": conciliation,
        "previous": previous,
        "totals": differences.by_area(previous.conciliation, conciliation, areas=areas),
        "page": page_of(
            request, list(differences.by_period(previous.conciliation, conciliation, areas=areas))
        ),
    }
    return render(request, "deviations/changes.html", context)
