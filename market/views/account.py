"""A user's own account, and an administrator's reset of another's second factor."""

from allauth.mfa.models import Authenticator
from django import forms
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, render
from django.urls import reverse
from django.utils.translation import gettext as _

from market import second_factor
from market.access import SignedInRequest, allow
from market.models import SIGNED_IN, STAFF, AuditEvent, User
from market.views.acts import form_page, posted

SIGN_IN_ACTIONS = ("user.signed_in", "user.sign_in_failed", "user.second_factor_failed")
SIGN_INS_SHOWN = 10


@allow(*SIGNED_IN)
def account_page(request: SignedInRequest) -> HttpResponse:
    user = request.user
    codes = Authenticator.objects.filter(user=user, type=Authenticator.Type.RECOVERY_CODES).first()
    events = AuditEvent.objects.filter(subject_type="market.user", subject_id=str(user.pk))
    context = {
        "title": _("Your account"),
        "is_set_up": second_factor.is_set_up(user),
        "codes_left": len(codes.wrap().get_unused_codes()) if codes else 0,
        "sign_ins": events.filter(action__in=SIGN_IN_ACTIONS)[:SIGN_INS_SHOWN],
    }
    return render(request, "account/page.html", context)


@allow(*STAFF)
def reset_second_factor(request: SignedInRequest, pk: int) -> HttpResponse:
    second_factor.require_administrator(request.user)
    user, back = get_object_or_404(User, pk=pk), reverse("market:users")

    def act(_data: object) -> str:
        second_factor.reset(actor=request.user, user=user)
        return back

    return form_page(
        request,
        form=forms.Form(**posted(request)),
        act=act,
        done=_("The second factor of %(email)s was reset.") % {"email": user.email},
        context={
            "title": _("Reset the second factor of %(email)s") % {"email": user.email},
            "lead": _("First make sure, in person or by telephone, that it is this user who asks."),
            "warning": _(
                "The user's sessions and API tokens end. The password alone then signs in, "
                "until a new second factor is set up."
            ),
            "submit": _("Reset the second factor"),
            "back": back,
        },
    )
