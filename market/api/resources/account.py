"""The caller: who they are, and their messages."""

from typing import Any

from django.conf import settings
from django.db.models import QuerySet
from django.http import Http404
from django.shortcuts import get_object_or_404
from rest_framework import serializers

from market import clock, inbox
from market.access import SignedInRequest
from market.api.endpoints import PUBLIC, Endpoints
from market.api.fields import Text
from market.api.serializers import Body, Record
from market.models import SIGNED_IN, ApiToken, Document, Notification, Scope, User

api = Endpoints("Account")


class UserSerializer(Record):
    class Meta:
        model = User
        fields = ["email", "name", "role", "agent", "area", "language", "is_active"]


class TokenSerializer(Record):
    scopes = serializers.ListField(child=serializers.ChoiceField(Scope.choices))

    class Meta:
        model = ApiToken
        fields = ["name", "prefix", "scopes", "expires_at"]


class CallerSerializer(serializers.Serializer):
    user = UserSerializer()
    token = TokenSerializer(source="auth", allow_null=True, help_text="Null in a signed-in browser.")


class LanguageSerializer(Body):
    language = serializers.ChoiceField(settings.LANGUAGES)


class ClockSerializer(serializers.Serializer):
    now = serializers.DateTimeField()


class MessageSerializer(Record):
    subject = Text()
    body = Text()
    page = serializers.CharField(source="url", help_text="In the portal. It may be empty.")

    class Meta:
        model = Notification
        fields = ["id", "created_at", "subject", "body", "page", "attachment", "read_at"]


class MessageQuery(serializers.Serializer):
    is_read = serializers.BooleanField(required=False)


class MarkSerializer(Body):
    ids = serializers.ListField(
        child=serializers.IntegerField(min_value=1, max_value=2**63 - 1), max_length=1000
    )
    is_read = serializers.BooleanField(default=True)


class MarkedSerializer(serializers.Serializer):
    changed = serializers.IntegerField()


@api.reads("me/", CallerSerializer, roles=SIGNED_IN)
def caller(request: SignedInRequest) -> SignedInRequest:
    """Who is calling, and with which token."""
    return request


@api.writes("me/language/", LanguageSerializer, UserSerializer, scope=Scope.MESSAGES, status=200)
def set_language(request: SignedInRequest, language: str) -> User:
    """Choose the language of your e-mails and of your calendar."""
    request.user.language = language
    request.user.save(update_fields=["language"])
    return request.user


@api.reads("clock/", ClockSerializer, roles=PUBLIC)
def official_time(request: SignedInRequest) -> dict[str, Any]:
    """The official time, by which every deadline is judged (3.2.5)."""
    return {"now": clock.now()}


@api.lists("messages/", MessageSerializer, roles=SIGNED_IN, query=MessageQuery)
def messages(request: SignedInRequest, is_read: bool | None = None) -> QuerySet[Notification]:
    """Your messages, newest first."""
    return inbox.messages_of(request.user, unread=None if is_read is None else not is_read)


@api.writes("messages/mark/", MarkSerializer, MarkedSerializer, scope=Scope.MESSAGES, status=200)
def mark_messages(request: SignedInRequest, ids: list[int], is_read: bool) -> dict[str, int]:
    """Mark messages as read, or as unread."""
    return {"changed": inbox.mark(actor=request.user, ids=ids, is_read=is_read)}


@api.downloads("messages/<int:id>/attachment/", "*/*", roles=SIGNED_IN)
def message_attachment(request: SignedInRequest, id: int) -> Document:
    """The file attached to a message."""
    if attachment := get_object_or_404(inbox.messages_of(request.user), pk=id).attachment:
        return attachment
    raise Http404
