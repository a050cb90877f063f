from typing import Any

from django import forms
from django.conf import settings
from django.db.models import QuerySet
from django.http import HttpResponse
from django.http.response import HttpResponseBase
from django.shortcuts import get_object_or_404, redirect
from django.urls import reverse
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy
from django.views.decorators.http import require_POST

from market import users
from market.access import SignedInRequest, allow
from market.models import AGENTS, OVERSIGHT, STAFF, Agent, Area, Role, User
from market.views.acts import form_page, outcome_shown, posted
from market.views.listing import Column, Listing

COLUMNS = (
    Column("name", gettext_lazy("User")),
    Column("email", gettext_lazy("E-mail"), sorts=False, is_shown=False),
    Column("role", gettext_lazy("Role"), value=lambda user: user.get_role_display()),
    Column(
        "agent",
        gettext_lazy("Agent or country"),
        "agent__code",
        value=lambda user: user.agent.code if user.agent else user.area,
    ),
    Column("last_login", gettext_lazy("Last sign-in")),
    Column("is_active", gettext_lazy("May sign in"), sorts=False, is_shown=False),
)


class AccountForm(forms.Form):
    name = forms.CharField(label=gettext_lazy("Name"), max_length=150)
    role = forms.ChoiceField(label=gettext_lazy("Role"))
    language = forms.ChoiceField(label=gettext_lazy("Language of e-mails"), choices=settings.LANGUAGES)
    is_administrator = forms.BooleanField(
        label=gettext_lazy("Administrator"),
        required=False,
        help_text=gettext_lazy("For the EOR's staff: keeps the accounts of the institutions."),
    )

    def __init__(self, *, roles: tuple[Role, ...], **kwargs: Any) -> None:
        super().__init__(**kwargs)
        self.fields["role"] = forms.ChoiceField(
            label=_("Role"), choices=[(role, role.label) for role in roles]
        )
        if not set(roles) & set(STAFF):
            del self.fields["is_administrator"]


class NewAccountForm(AccountForm):
    email = forms.EmailField(
        label=gettext_lazy("E-mail"),
        max_length=254,
        help_text=gettext_lazy("The link to set the password goes here. The address never changes."),
    )
    field_order = ["agent", "email", "name", "role", "area"]


class NewAgentAccountForm(NewAccountForm):
    agent = forms.ModelChoiceField(Agent.objects.all(), to_field_name="code", label=gettext_lazy("Agent"))


class NewInstitutionAccountForm(NewAccountForm):
    area = forms.ModelChoiceField(
        Area.objects.all(),
        required=False,
        label=gettext_lazy("Country"),
        help_text=gettext_lazy("For a national authority or operator."),
    )


class EditAccountForm(AccountForm):
    is_active = forms.BooleanField(
        label=gettext_lazy("May sign in"),
        required=False,
        help_text=gettext_lazy("Clear it to close the account. What the user did stays on record."),
    )


def _kept_by(actor: User) -> QuerySet[User]:
    return User.objects.filter(role__in=[role for role in Role if users.may_keep(actor, role)])


def _home_of(user: User) -> str:
    return reverse("market:agent", args=[user.agent.code]) if user.agent else reverse("market:users")


def _invite(request: SignedInRequest, user: User) -> None:
    with outcome_shown(
        request, _("A link to set the password was sent to %(email)s.") % {"email": user.email}
    ):
        users.invite(actor=request.user, user=user)


@allow(*OVERSIGHT)
def user_list(request: SignedInRequest) -> HttpResponseBase:
    found, search = User.objects.select_related("agent", "area"), ("name", "email", "agent__code")
    listing = Listing(request, found, COLUMNS, name=_("Users"), search=search)
    return listing.response("market/users/list.html", {"title": _("Users")})


@allow(*STAFF)
def add_for_agent(request: SignedInRequest) -> HttpResponse:
    form = NewAgentAccountForm(**posted(request), roles=AGENTS, initial={"agent": request.GET.get("agent")})
    warning = _("This user will read the agent's sealed offers. Its other users will be told.")
    return _add(request, form, {"title": _("Add an agent's user"), "warning": warning})


@allow(*STAFF)
def add_for_institution(request: SignedInRequest) -> HttpResponse:
    users.require_keeper(request.user, Role.ANALYST)
    roles = tuple(role for role in Role if role not in AGENTS)
    form = NewInstitutionAccountForm(**posted(request), roles=roles)
    return _add(request, form, {"title": _("Add an institution's user")})


def _add(request: SignedInRequest, form: NewAccountForm, context: dict[str, str]) -> HttpResponse:
    def act(data: dict[str, Any]) -> str:
        user = users.create_user(actor=request.user, **data)
        _invite(request, user)
        return _home_of(user)

    return form_page(
        request,
        form=form,
        act=act,
        done=_("The account was saved."),
        context={"submit": _("Open the account"), "back": reverse("market:users"), **context},
    )


@allow(*STAFF)
def edit(request: SignedInRequest, pk: int) -> HttpResponse:
    user = get_object_or_404(_kept_by(request.user), pk=pk)
    initial = forms.model_to_dict(user, fields=users.EDITABLE)
    return form_page(
        request,
        form=EditAccountForm(**posted(request), roles=users.roles_open_to(user), initial=initial),
        act=lambda data: _home_of(users.update_user(actor=request.user, user=user, **data)),
        done=_("The account was saved."),
        context={
            "title": _("Edit %(name)s") % {"name": user.email},
            "lead": _(
                "An account keeps its e-mail and its agent or institution. To change either, open a new one."
            ),
            "submit": _("Save"),
            "back": _home_of(user),
        },
    )


@allow(*STAFF)
@require_POST
def invite(request: SignedInRequest, pk: int) -> HttpResponse:
    user = get_object_or_404(_kept_by(request.user), pk=pk)
    _invite(request, user)
    return redirect(_home_of(user))
