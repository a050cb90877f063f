from typing import Any

from django.http import Http404, HttpRequest, HttpResponse
from django.http.response import HttpResponseBase
from django.shortcuts import get_object_or_404, render
from django.urls import reverse
from django.utils.translation import gettext as _

from auctions import challenges, corrections, parties
from auctions.forms.decisions import ChallengeForm, CorrectionNoteForm, RequestCorrectionForm, RulingForm
from auctions.forms.filing import BidForm
from auctions.models import Challenge
from auctions.views.lookups import auction_tab, called_or_404
from market import documents
from market.access import SignedInRequest, allow, public
from market.models import AGENTS, OVERSIGHT, STAFF, Role, User
from market.views.acts import form_page, posted


def _challenge(request: SignedInRequest, code: str) -> Challenge:
    return get_object_or_404(parties.challenges_for(request.user), code=code)


@public
def challenge_list(request: HttpRequest, code: str) -> HttpResponse:
    auction, user = called_or_404(code), request.user
    found = Challenge.objects.filter(run__auction=auction).select_related("agent", "run", "request")
    context: dict[str, Any] = {"challenges": found.prefetch_related("corrections__amendment")}
    if isinstance(user, User) and user.is_trader:
        context["obstacle"] = challenges.obstacle_to_challenging(auction, parties.acting_agent(user))
    return auction_tab(request, auction, "challenges", context)


@allow(Role.TRADER)
def new_challenge(request: SignedInRequest, code: str) -> HttpResponse:
    auction = called_or_404(code)
    own = parties.listed_requests(auction).filter(agent=parties.acting_agent(request.user))

    def file(data: dict[str, Any]) -> str:
        return challenges.file_challenge(actor=request.user, auction=auction, **data).get_absolute_url()

    page = {
        "title": _("Challenge the results of %(code)s") % {"code": code},
        "lead": _(
            "Numeral 3.3.5 allows two grounds. Your name, the ground and the outcome are public; what "
            "you write is not."
        ),
        "warning": _("A challenge cannot be taken back."),
        "submit": _("File the challenge"),
        "back": reverse("auctions:challenges", args=[code]),
    }
    return form_page(
        request,
        form=ChallengeForm(purchases=own, **posted(request)),
        act=file,
        done=_("The challenge is filed."),
        context=page,
    )


@allow(*AGENTS, *OVERSIGHT)
def challenge_page(request: SignedInRequest, code: str) -> HttpResponse:
    challenge = _challenge(request, code)
    auction = challenge.run.auction
    may_correct = request.user.is_eor and corrections.is_correctable(challenge, auction)
    return render(
        request,
        "auctions/challenge.html",
        {"challenge": challenge, "auction": auction, "may_correct": may_correct},
    )


@allow(*AGENTS, *OVERSIGHT)
def evidence(request: SignedInRequest, code: str) -> HttpResponseBase:
    if document := _challenge(request, code).evidence:
        return documents.download(document)
    raise Http404


@allow(Role.APPROVER)
def rule(request: SignedInRequest, code: str) -> HttpResponse:
    challenge = _challenge(request, code)

    def save(data: dict[str, Any]) -> str:
        challenges.rule(actor=request.user, challenge=challenge, **data)
        return challenge.get_absolute_url()

    page = {
        "title": _("Rule on challenge %(code)s") % {"code": code},
        "lead": f"{challenge.agent.code}: {challenge.statement}",
        "warning": _("A ruling is final (3.3.6)."),
        "submit": _("Issue the ruling"),
        "back": challenge.get_absolute_url(),
    }
    return form_page(
        request, form=RulingForm(**posted(request)), act=save, done=_("The ruling is issued."), context=page
    )


@allow(*STAFF)
def correct_request(request: SignedInRequest, code: str) -> HttpResponse:
    challenge = _challenge(request, code)
    if challenge.request is None:
        raise Http404
    initial = {name: getattr(challenge.request, name) for name in BidForm.base_fields}
    form = RequestCorrectionForm(auction=challenge.run.auction, initial=initial, **posted(request))

    def save(data: dict[str, Any]) -> str:
        corrections.correct_request(actor=request.user, challenge=challenge, **data)
        return reverse("auctions:runs", args=[challenge.run.auction.code])

    page = {
        "title": _("Correct request %(code)s") % {"code": challenge.request},
        "lead": _(
            "Change only what the ruling found wrong. Saving accepts the request, so it must pass every "
            "check."
        ),
        "warning": _("The correction is public and stays on the record."),
        "submit": _("Save the correction"),
        "back": challenge.get_absolute_url(),
    }
    return form_page(
        request,
        form=form,
        act=save,
        done=_("The correction is saved."),
        template="auctions/path_form.html",
        context=page,
    )


@allow(*STAFF)
def note_correction(request: SignedInRequest, code: str) -> HttpResponse:
    challenge = _challenge(request, code)

    def save(data: dict[str, Any]) -> str:
        corrections.note_correction(actor=request.user, challenge=challenge, **data)
        return reverse("auctions:runs", args=[challenge.run.auction.code])

    page = {
        "title": _("Record another correction"),
        "lead": _(
            "For an error that needs no change to the call or to a request, such as one in the existing "
            "rights."
        ),
        "warning": _("The correction is public and stays on the record."),
        "submit": _("Save the correction"),
        "back": challenge.get_absolute_url(),
    }
    return form_page(
        request,
        form=CorrectionNoteForm(**posted(request)),
        act=save,
        done=_("The correction is saved."),
        context=page,
    )
