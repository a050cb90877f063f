from django.urls import path

from market.urls import networks, reference
from market.views import account, inbox, preferences, tokens

app_name = "market"
urlpatterns = [
    path("language/", preferences.switch_language, name="language"),
    path("messages/", inbox.inbox, name="inbox"),
    path("messages/<int:pk>/mark/", inbox.mark_message, name="mark_message"),
    path("messages/<int:pk>/mark-all/", inbox.mark_all, name="mark_messages"),
    path("messages/<int:pk>/attachment/", inbox.attachment, name="message_attachment"),
    path("api-tokens/", tokens.token_list, name="tokens"),
    path("api-tokens/<int:pk>/revoke/", tokens.revoke, name="revoke_token"),
    path("users/<int:pk>/second-factor/reset/", account.reset_second_factor, name="reset_second_factor"),
    *reference.urlpatterns,
    *networks.urlpatterns,
]
