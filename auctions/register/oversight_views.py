"""The register's pages for the regulator and the EOR."""

from django.db.models import Count
from django.http.response import HttpResponseBase
from django.utils.translation import gettext_lazy as _

from auctions.models import Deadline
from auctions.register import concentration, punctuality, trail
from auctions.register.forms import ConcentrationForm, DeadlineForm, TrailForm
from auctions.register.views import exported, refused
from market import clock
from market.access import SignedInRequest, allow
from market.hashing import canonical_json
from market.models import OVERSIGHT
from market.views.listing import Column, Listing
from market.wording import translated

HOLDING_COLUMNS = (
    Column("origin", _("From"), "path__origin"),
    Column("destination", _("To"), "path__destination"),
    Column("path_mw", _("On the path, MW"), "path__mw", is_number=True),
    Column("hhi", "HHI", "path__hhi", is_number=True),
    Column("agent", _("Agent"), "holding__agent"),
    exported("holding__agent_name", _("Name")),
    Column("mw", _("Held, MW"), "holding__mw", is_number=True),
    Column("percent", _("Share of the path"), "holding__percent", is_number=True),
)
DEADLINE_COLUMNS = (
    Column("auction", _("Auction"), "auction__code"),
    Column("step", _("Step"), value=lambda deadline: deadline.name),
    Column("numeral", _("Numeral")),
    Column("due_on", _("Last day")),
    Column("done_at", _("Done on")),
    Column("days_late", _("Business days late"), is_number=True),
    Column("outcome", _("Outcome"), value=lambda deadline: deadline.get_outcome_display()),
)
EVENT_COLUMNS = (
    Column("number", "#", is_number=True),
    Column("at", _("When")),
    Column("actor", _("Who"), "actor__name"),
    exported("role", _("Role"), lambda event: event.get_role_display()),
    Column("action", _("Act"), value=lambda event: translated(event.summary)),
    exported("action", _("Code")),
    exported("scope", _("Auction")),
    exported("details", _("Details"), lambda event: canonical_json(event.details).decode()),
    exported("sha256", "SHA-256"),
)


@allow(*OVERSIGHT)
def holdings(request: SignedInRequest) -> HttpResponseBase:
    form = ConcentrationForm(request)
    if not form.is_valid():
        return refused(request, form, "concentration")
    selection = form.selection()
    month = form.cleaned_data["month"] or (selection.as_of or clock.today()).replace(day=1)
    paths = concentration.by_path(
        actor=request.user, month=month, selection=selection, by_nodes=bool(form.cleaned_data["paths"])
    )
    rows = [{"path": path, "holding": holding} for path in paths for holding in path.holdings]
    listing = Listing(request, rows, HOLDING_COLUMNS, name=f"{_('Concentration')} {month:%Y-%m}")
    context = {"tab": "concentration", "form": form, "month": month}
    return listing.response("auctions/register/concentration.html", context)


@allow(*OVERSIGHT)
def deadlines(request: SignedInRequest) -> HttpResponseBase:
    form = DeadlineForm(request)
    if not form.is_valid():
        return refused(request, form, "deadlines")
    of_any_outcome = punctuality.deadlines(actor=request.user, auction=form.cleaned_data["auction"])
    counts = dict(of_any_outcome.order_by().values_list("outcome").annotate(Count("pk")))
    found = punctuality.deadlines(actor=request.user, **form.cleaned_data)
    tally = [(outcome.label, counts.get(outcome, 0)) for outcome in Deadline.Outcome]
    listing = Listing(request, found, DEADLINE_COLUMNS, name=str(_("Deadlines")))
    return listing.response(
        "auctions/register/deadlines.html", {"tab": "deadlines", "form": form, "tally": tally}
    )


@allow(*OVERSIGHT)
def audit_trail(request: SignedInRequest) -> HttpResponseBase:
    form = TrailForm(request)
    if not form.is_valid():
        return refused(request, form, "audit")
    asked = form.cleaned_data
    events = trail.events(
        actor=request.user, auction=asked["auction"], user=asked["actor"], record=asked["record"]
    )
    listing = Listing(request, events, EVENT_COLUMNS, name=str(_("Audit trail")))
    return listing.response("auctions/register/audit.html", {"tab": "audit", "form": form})
