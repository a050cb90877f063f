from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.utils.translation import gettext as _


def expired_form(request: HttpRequest, reason: str = "") -> HttpResponse:
    advice = _("The form is out of date, so nothing was saved. Go back, reload the page and send it again.")
    return render(request, "403.html", {"exception": advice}, status=403)
