"""A user's own API tokens. Only a signed-in page makes one: a token cannot make another."""

from typing import Any

from django import forms
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _
from django.views.decorators.http import require_POST

from market import clock, tokens
from market.access import SignedInRequest, allow
from market.forms import errors_shown_on
from market.models import SIGNED_IN, Scope, User
from market.views.acts import outcome_shown, page_of, posted


class TokenForm(forms.Form):
    name = forms.CharField(label=_("Name"), max_length=80, help_text=_("The program that will use it."))
    scopes = forms.MultipleChoiceField(
        label=_("What it may do"), widget=forms.CheckboxSelectMultiple, initial=[Scope.READ]
    )
    days = forms.IntegerField(label=_("Days until it expires"), initial=90, max_value=tokens.MAX_DAYS)

    def __init__(self, user: User, **kwargs: Any) -> None:
        super().__init__(**kwargs)
        choices = [(scope.value, f"{scope.label} ({scope.value})") for scope in tokens.scopes_open_to(user)]
        self.fields["scopes"].choices = choices  # type: ignore[attr-defined]


@allow(*SIGNED_IN)
def token_list(request: SignedInRequest) -> HttpResponse:
    """The secret is in the answer to the POST alone: a redirect would have to store it on the way."""
    form, secret = TokenForm(request.user, **posted(request)), ""
    if form.is_valid():
        with errors_shown_on(form):
            _token, secret = tokens.create(actor=request.user, **form.cleaned_data)
    context = {
        "title": _("API tokens"),
        "form": form,
        "secret": secret,
        "page": page_of(request, request.user.api_tokens.all()),
        "now": clock.now(),
    }
    return render(request, "market/tokens.html", context)


@allow(*SIGNED_IN)
@require_POST
def revoke(request: SignedInRequest, pk: int) -> HttpResponse:
    token = get_object_or_404(request.user.api_tokens, pk=pk)
    with outcome_shown(request, gettext("The token is revoked.")):
        tokens.revoke(actor=request.user, token=token)
    return redirect("market:tokens")
