from typing import Any

from django.http import Http404, HttpRequest, HttpResponse
from django.http.response import HttpResponseBase

from auctions import call_terms, runs
from auctions.results import outcomes, result_of
from auctions.views.lookups import auction_tab, run_or_404
from market import documents
from market.access import public
from market.models import User
from market.views.acts import page_of
from solver.proof import Verdict


@public
def run_page(request: HttpRequest, code: str, number: int) -> HttpResponse:
    run, user = run_or_404(request, code, number), request.user
    context: dict[str, Any] = {"run": run}
    if run.result:
        context |= {
            "result": result_of(run),
            "page": page_of(request, outcomes(run)),
            "labels": call_terms.node_labels(run.call.data),
            "verdict": Verdict.from_json(run.verdict),
        }
        if isinstance(user, User) and user.is_approver and not run.published_at:
            context |= {"may_publish": True, "obstacles": runs.obstacles_to_publishing(run, actor=user)}
    return auction_tab(request, run.auction, "run", context)


@public
def bundle(request: HttpRequest, code: str, number: int) -> HttpResponseBase:
    if document := run_or_404(request, code, number).bundle:
        return documents.download(document)
    raise Http404
