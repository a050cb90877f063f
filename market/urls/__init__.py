from django.urls import path

from market.urls import networks, reference
from market.views import inbox, preferences

app_name = "market"
urlpatterns = [
    path("language/", preferences.switch_language, name="language"),
    path("messages/", inbox.inbox, name="inbox"),
    *reference.urlpatterns,
    *networks.urlpatterns,
]
