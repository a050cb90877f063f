from typing import Any

from django import forms
from django.http import HttpResponse
from django.shortcuts import render
from django.utils.translation import gettext_lazy as _

from market.access import SignedInRequest, allow
from market.models import OVERSIGHT
from market.views.acts import posted
from mer_portal.integrity import checkpoints, checks

SECONDS_FOR_A_PAGE = 20


class CheckpointForm(forms.Form):
    checkpoint = forms.CharField(
        label=_("An earlier checkpoint"),
        required=False,
        max_length=400,
        widget=forms.Textarea({"rows": 3}),
        help_text=_("It shows whether anything recorded up to then was since removed or rewritten."),
    )

    def clean_checkpoint(self) -> checkpoints.Checkpoint | None:
        text = self.cleaned_data["checkpoint"]
        return checkpoints.parse(text) if text else None


@allow(*OVERSIGHT)
def verify_records(request: SignedInRequest) -> HttpResponse:
    form = CheckpointForm(**posted(request))
    context: dict[str, Any] = {"title": _("Verify the records"), "form": form}
    if form.is_valid():
        checkpoint = checkpoints.current()
        findings = checks.verify(earlier=form.cleaned_data["checkpoint"], seconds=SECONDS_FOR_A_PAGE)
        is_sound = not any(finding.problems for finding in findings)
        context |= {"findings": findings, "is_sound": is_sound, "checkpoint": checkpoint}
    return render(request, "verify_records.html", context)
