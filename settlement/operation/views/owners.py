from typing import Any

from django.http import Http404, HttpResponse
from django.shortcuts import render
from django.urls import reverse
from django.utils.translation import gettext as _

from market.access import SignedInRequest, allow
from market.models import OVERSIGHT, STAFF, NetworkVersion
from market.views.acts import form_page, posted
from market.wording import translated
from settlement.operation import owners
from settlement.operation.forms import TieForm
from settlement.operation.owners import Owner


def _all_owners() -> dict[Owner, int]:
    return owners.line_counts(NetworkVersion.objects.select_related("content").reverse())


@allow(*OVERSIGHT)
def owner_list(request: SignedInRequest) -> HttpResponse:
    agents = owners.agents_by_owner()
    rows = [(owner, count, agents.get(owner)) for owner, count in _all_owners().items()]
    return render(request, "settlement/operation/owners.html", {"title": _("Line owners"), "rows": rows})


@allow(*STAFF)
def tie(request: SignedInRequest) -> HttpResponse:
    owner = Owner(request.GET.get("owner", ""), request.GET.get("area", ""))
    if owner not in _all_owners():
        raise Http404
    back = reverse("settlement:line_owners")

    def act(data: dict[str, Any]) -> str:
        owners.tie(actor=request.user, owner=owner, **data)
        return back

    return form_page(
        request,
        form=TieForm(initial={"agent": owners.agents_by_owner().get(owner)}, **posted(request)),
        act=act,
        done=_("The owner is tied to its transmission agent."),
        context={
            "title": translated(owner.in_words),
            "warning": _(
                "The tie holds for every month, and past ones follow it if they are settled again. "
                "When a line is sold, give it its new owner in a new network version instead."
            ),
            "submit": _("Save"),
            "back": back,
        },
    )
