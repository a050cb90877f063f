from django.http import HttpResponse
from django.shortcuts import render

from market import clock
from market.access import SignedInRequest, allow
from market.models import SIGNED_IN
from market.views.acts import page_of


@allow(*SIGNED_IN)
def inbox(request: SignedInRequest) -> HttpResponse:
    page = page_of(request, request.user.notifications.all())
    request.user.notifications.filter(pk__in=[shown.pk for shown in page], read_at=None).update(
        read_at=clock.now()
    )
    return render(request, "market/inbox.html", {"page": page})
