from typing import Any

from django import forms
from django.db.models import Count, Q
from django.http import FileResponse, HttpResponse
from django.http.response import HttpResponseBase
from django.shortcuts import get_object_or_404, render
from django.urls import reverse
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy, pgettext_lazy

from market import agent_files, agents
from market.access import SignedInRequest, allow
from market.forms import DateField, ReasonField
from market.models import OVERSIGHT, STAFF, Agent, Area, AuditEvent
from market.views.acts import form_page, posted
from market.views.listing import Column, Listing
from market.views.spreadsheets import ImportForm, import_page, workbook

EVENTS_SHOWN = 50

COLUMNS = (
    Column("code", gettext_lazy("Code")),
    Column("name", gettext_lazy("Name")),
    Column("country", gettext_lazy("Country"), "area__name"),
    Column("kind", gettext_lazy("Kind"), value=lambda agent: agent.get_kind_display()),
    Column(
        "is_authorised",
        pgettext_lazy("of an agent", "Standing"),
        value=lambda agent: _("Authorised") if agent.is_authorised else _("Suspended"),
    ),
    Column("defaulted_on", gettext_lazy("Past default"), sorts=False, is_shown=False),
    Column("user_count", gettext_lazy("Users"), is_number=True),
)


class AgentForm(forms.Form):
    area = forms.ModelChoiceField(Area.objects.all(), label=gettext_lazy("Country"))
    code = forms.CharField(
        label=gettext_lazy("Code"),
        max_length=30,
        help_text=gettext_lazy(
            "The country's digit, a letter and the national code, such as 1GNORTE. It never changes."
        ),
    )
    name = forms.CharField(label=gettext_lazy("Name"), max_length=200)
    kind = forms.ChoiceField(label=gettext_lazy("Kind"), choices=Agent.Kind.choices)


class ReasonForm(forms.Form):
    reason = ReasonField(
        label=gettext_lazy("Reason"), help_text=gettext_lazy("The agent's users will read it.")
    )


class DefaultForm(ReasonForm):
    on = DateField(label=gettext_lazy("Date of the default"))
    field_order = ["on"]


def _address(agent: Agent) -> str:
    return reverse("market:agent", args=[agent.code])


@allow(*OVERSIGHT)
def agent_list(request: SignedInRequest) -> HttpResponseBase:
    found = Agent.objects.select_related("area").annotate(
        user_count=Count("users", filter=Q(users__is_active=True))
    )
    search = ("code", "name", "area__name")
    listing = Listing(request, found.order_by("code"), COLUMNS, name=_("Agents"), search=search)
    return listing.response("market/agents/list.html", {"title": _("Agents")})


@allow(*OVERSIGHT)
def detail(request: SignedInRequest, code: str) -> HttpResponse:
    agent = get_object_or_404(Agent, code=code)
    events = AuditEvent.objects.filter(subject_type=Agent._meta.label_lower, subject_id=str(agent.pk))
    context = {
        "title": str(agent),
        "agent": agent,
        "accounts": agent.users.all(),
        "events": events.select_related("actor")[:EVENTS_SHOWN],
    }
    return render(request, "market/agents/detail.html", context)


@allow(*STAFF)
def add(request: SignedInRequest) -> HttpResponse:
    return form_page(
        request,
        form=AgentForm(**posted(request)),
        act=lambda data: _address(agents.save_agent(actor=request.user, **data)),
        done=_("The agent was saved."),
        context={"title": _("Add an agent"), "submit": _("Save"), "back": reverse("market:agents")},
    )


@allow(*STAFF)
def edit(request: SignedInRequest, code: str) -> HttpResponse:
    agent = get_object_or_404(Agent, code=code)
    form = AgentForm(**posted(request), initial=forms.model_to_dict(agent))
    form.fields["area"].disabled = form.fields["code"].disabled = True
    return form_page(
        request,
        form=form,
        act=lambda data: _address(agents.save_agent(actor=request.user, agent=agent, **data)),
        done=_("The agent was saved."),
        context={"title": _("Edit %(name)s") % {"name": code}, "submit": _("Save"), "back": _address(agent)},
    )


@allow(*STAFF)
def set_authorised(request: SignedInRequest, code: str, authorised: bool) -> HttpResponse:
    agent = get_object_or_404(Agent, code=code)

    def act(data: dict[str, Any]) -> str:
        agents.set_authorised(actor=request.user, agent=agent, authorised=authorised, **data)
        return _address(agent)

    submit = _("Authorise") if authorised else _("Suspend")
    return form_page(
        request,
        form=ReasonForm(**posted(request)),
        act=act,
        done=_("The agent was saved."),
        context={
            "title": f"{submit}: {agent}",
            "lead": _("Only an authorised agent can request transmission rights."),
            "submit": submit,
            "back": _address(agent),
        },
    )


@allow(*STAFF)
def set_default(request: SignedInRequest, code: str, defaulted: bool) -> HttpResponse:
    agent = get_object_or_404(Agent, code=code)

    def act(data: dict[str, Any]) -> str:
        agents.record_default(actor=request.user, agent=agent, on=data.get("on"), reason=data["reason"])
        return _address(agent)

    submit = _("Record a default") if defaulted else _("Clear the default")
    return form_page(
        request,
        form=(DefaultForm if defaulted else ReasonForm)(**posted(request)),
        act=act,
        done=_("The agent was saved."),
        context={
            "title": f"{submit}: {agent}",
            "lead": _(
                "An agent that failed to pay an award must guarantee its later offers in full (3.3.12)."
            ),
            "submit": submit,
            "back": _address(agent),
        },
    )


@allow(*STAFF)
def import_file(request: SignedInRequest) -> HttpResponse:
    return import_page(
        request,
        form=ImportForm(**posted(request)),
        act=lambda source: agent_files.import_agents(actor=request.user, source=source),
        title=_("Import agents"),
        lead=_("A new code adds an authorised agent. A known code updates its name and kind."),
        templates={_("Download the template"): reverse("market:agents_template")},
        back=reverse("market:agents"),
    )


@allow(*STAFF)
def template(request: SignedInRequest) -> FileResponse:
    return workbook(agent_files.table())
