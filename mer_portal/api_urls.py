"""Version 1 of the API: each app's endpoints, in the order of the reference."""

from datetime import date

from django.urls import path
from rest_framework import serializers

from auctions.api import (
    calls,
    challenges,
    filing,
    firm_energy,
    guarantees,
    register,
    requests,
    results,
    rights,
    what_ifs,
)
from deviations.api import conciliations, disturbances, figures
from deviations.criteria import api as criteria
from deviations.rules_2002 import api as rules_2002
from market.access import SignedInRequest
from market.agenda import Duty
from market.api import schema
from market.api.endpoints import Endpoints
from market.api.resources import account, maintenance, networks, reference
from market.models import SIGNED_IN
from mer_portal.home import duties_of
from mer_portal.integrity import api as integrity
from settlement.api import books, collection, dispatch, operating_months, publications

agenda = Endpoints("Account")


class DutySerializer(serializers.Serializer):
    text = serializers.CharField()
    page = serializers.CharField(source="url", help_text="In the portal.")
    due_on = serializers.DateField(source="due", allow_null=True, help_text="The last day, in official time.")
    is_late = serializers.BooleanField()


@agenda.lists("me/duties/", DutySerializer, roles=SIGNED_IN)
def duties(request: SignedInRequest) -> list[Duty]:
    """What needs you now, and by when."""
    return sorted(duties_of(request.user), key=lambda duty: duty.due or date.max)


MODULES = (
    *(
        account,
        calls,
        filing,
        requests,
        guarantees,
        firm_energy,
        results,
        what_ifs,
        challenges,
        rights,
        register,
        integrity,
    ),
    *(collection, books, publications, dispatch, operating_months),
    *(figures, conciliations, disturbances, maintenance, networks, reference),
    rules_2002,
    criteria,
)
SUBJECTS: list[Endpoints] = [agenda, *(module.api for module in MODULES)]

app_name = "api"
urlpatterns = [
    path("", schema.reference, name="reference"),
    path("schema/", schema.document, name="schema"),
    *(pattern for subject in SUBJECTS for pattern in subject.urlpatterns()),
]
