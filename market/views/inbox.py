"""The message centre. Looking at it changes nothing: a message is marked as read by a button."""

from django import forms
from django.http import Http404, HttpResponse
from django.http.response import HttpResponseBase
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.utils.translation import gettext_lazy as _
from django.utils.translation import pgettext_lazy
from django.views.decorators.http import require_POST

from market import documents
from market.access import SignedInRequest, allow
from market.inbox import mark, messages_of
from market.models import SIGNED_IN, Notification
from market.views.acts import page_of
from market.wording import translated


class FilterForm(forms.Form):
    q = forms.CharField(
        label=_("Words in the message"), required=False, max_length=200, widget=forms.SearchInput
    )
    show = forms.ChoiceField(
        label=pgettext_lazy("messages", "Show"),
        required=False,
        choices=[
            ("", pgettext_lazy("messages", "All")),
            ("unread", pgettext_lazy("messages", "Unread")),
            ("read", pgettext_lazy("messages", "Read")),
            ("attached", _("With an attachment")),
        ],
    )


@allow(*SIGNED_IN)
def inbox(request: SignedInRequest) -> HttpResponse:
    form = FilterForm(request.GET)
    form.is_valid()
    show, words = form.cleaned_data.get("show", ""), form.cleaned_data.get("q", "").casefold().split()
    found = messages_of(request.user, unread={"unread": True, "read": False}.get(show))
    if show == "attached":
        found = found.exclude(attachment=None)
    # A message is stored untranslated, so the database cannot look for the words that its reader sees.
    page = page_of(request, [one for one in found if _has_words(one, words)] if words else found)
    context = {"form": form, "page": page, "newest": messages_of(request.user).first()}
    return render(request, "market/inbox.html", context)


@allow(*SIGNED_IN)
@require_POST
def mark_message(request: SignedInRequest, pk: int) -> HttpResponse:
    message, act = get_object_or_404(messages_of(request.user), pk=pk), request.POST.get("act")
    mark(actor=request.user, ids=[pk], is_read=act != "unread")
    return redirect(message.url) if act == "open" and message.url else _back(request)


@allow(*SIGNED_IN)
@require_POST
def mark_all(request: SignedInRequest, pk: int) -> HttpResponse:
    mark(actor=request.user, up_to=pk)
    return _back(request)


@allow(*SIGNED_IN)
def attachment(request: SignedInRequest, pk: int) -> HttpResponseBase:
    if document := get_object_or_404(messages_of(request.user), pk=pk).attachment:
        return documents.download(document)
    raise Http404


def _has_words(message: Notification, words: list[str]) -> bool:
    text = f"{translated(message.subject)} {translated(message.body)}".casefold()
    return all(word in text for word in words)


def _back(request: SignedInRequest) -> HttpResponse:
    return redirect(f"{reverse('market:inbox')}?{request.GET.urlencode()}".removesuffix("?"))
