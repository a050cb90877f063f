"""Asking what would have happened, and reading the answer."""

from typing import Any

from django.http import Http404, HttpResponse
from django.shortcuts import get_object_or_404, redirect

from auctions import call_terms, comparisons, what_ifs
from auctions.explanations import explain
from auctions.forms.runs import RerunForm, TrialBidForm
from auctions.models import Run, WhatIf
from auctions.results import case_of, outcomes, outcomes_in, result_in
from auctions.views.run_frame import cleared_or_404, month_asked, run_tab
from market.access import SignedInRequest, allow
from market.forms import errors_shown_on
from market.models import AGENTS, OVERSIGHT, Agent
from market.views.acts import page_of, posted
from solver import Result


@allow(*AGENTS, *OVERSIGHT)
def ask(request: SignedInRequest, code: str, number: int) -> HttpResponse:
    run, user = cleared_or_404(request, code, number), request.user
    if not run.is_proven:
        raise Http404
    context = _trial_bid(request, run, user.agent) if user.agent else _rerun(request, run)
    if asked := context.get("asked"):
        return redirect(asked)
    page = page_of(request, what_ifs.readable_by(user).filter(run=run).select_related("job", "asked_by"))
    rows = [(what_if, what_ifs.question_of(what_if)) for what_if in page]
    return run_tab(request, run, "what_ifs", {**context, "page": page, "rows": rows})


def _trial_bid(request: SignedInRequest, run: Run, agent: Agent) -> dict[str, Any]:
    own = {bid.bid: bid for bid in case_of(run).bids if bid.agent == agent.code}
    model = own.get(request.GET.get("bid", ""))
    initial = {**vars(model), "instead_of": model.bid} if model else {}
    nodes = call_terms.enabled_nodes(run.call.data)
    form = TrialBidForm(nodes=nodes, own_bids=list(own), initial=initial, **posted(request))
    if form.is_valid():
        with errors_shown_on(form):
            return {"asked": what_ifs.try_bid(actor=request.user, run=run, **form.cleaned_data)}
    return {"form": form}


def _rerun(request: SignedInRequest, run: Run) -> dict[str, Any]:
    """`?after=` names an earlier simulation, whose changes are kept."""
    case, after = case_of(run), request.GET.get("after", "")
    own = what_ifs.readable_by(request.user).filter(run=run)
    earlier = own.filter(pk=int(after)).first() if after.isdecimal() and len(after) < 10 else None
    kept = what_ifs.question_of(earlier) if earlier else what_ifs.Question()
    form = RerunForm(case=case, initial={"pricing": kept.pricing or case.settings.pricing}, **posted(request))
    if form.is_valid():
        changes = [*kept.changes, *([form.change()] if form.cleaned_data["limit"] else [])]
        with errors_shown_on(form):
            pricing = form.cleaned_data["pricing"]
            return {"asked": what_ifs.rerun(actor=request.user, run=run, pricing=pricing, changes=changes)}
    lines = {line.line: f"{line.from_node} → {line.to_node}" for line in case.lines}
    return {"form": form, "kept": kept.changes, "suggestions": lines}


@allow(*AGENTS, *OVERSIGHT)
def what_if_page(request: SignedInRequest, pk: int) -> HttpResponse:
    # One query, or a job that ends in between would show as done with no result.
    what_if = get_object_or_404(what_ifs.readable_by(request.user).select_related("job"), pk=pk)
    context = {"what_if": what_if, "question": what_ifs.question_of(what_if)}
    if what_if.result:
        context |= _difference(request, what_if, result_in(what_if.result))
    return run_tab(request, what_if.run, "what_if", context)


def _difference(request: SignedInRequest, what_if: WhatIf, result: Result) -> dict[str, Any]:
    question = what_ifs.question_of(what_if)
    after = outcomes_in(question.applied_to(case_of(what_if.run)).bids, result.months)
    # A simulation has no cuts, so it is set beside the awards as they were cleared.
    shifts = comparisons.compare(outcomes(what_if.run.lineage[0]), after)
    context: dict[str, Any] = {
        "page": page_of(request, [shift for shift in shifts if shift.differs]),
        "total_mw": comparisons.total([shift.mw for shift in shifts]),
        "total_usd": comparisons.total([shift.payment_usd for shift in shifts]),
    }
    if bid := question.bid:
        month = month_asked(request, result.months)
        outcome = outcomes_in([bid], result.months)[0]
        context |= {"month": month.month, "outcome": outcome, "answer": explain(bid=bid, month=month)}
    return context
