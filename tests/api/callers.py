from uuid import uuid4

from django.core.files.base import File
from django.test import Client
from django.urls import reverse

from market import tokens
from mer_portal.api_urls import SUBJECTS

OPERATIONS = {
    operation.name: operation
    for subject in SUBJECTS
    for operations in subject.by_address.values()
    for operation in operations
}


def secret_for(user, scopes=None):
    scopes = scopes or tokens.scopes_open_to(user)
    return tokens.create(actor=user, name="Test", scopes=scopes, days=365)[1]


class Caller:
    """A program with a token, or with none."""

    def __init__(self, user=None, scopes=None):
        self.headers = {"Authorization": f"Bearer {secret_for(user, scopes)}"} if user else {}

    def get(self, name, *args, **query):
        return self.client().get(reverse(f"api:{name}", args=args), query)

    def rows(self, name, *args, **query):
        return self.get(name, *args, **query).json()["results"]

    def post(self, name, *args, body=None, key=None):
        has_files = isinstance(body, dict) and any(isinstance(value, File) for value in body.values())
        return self.client().post(
            reverse(f"api:{name}", args=args),
            body or {},
            headers={"Idempotency-Key": str(uuid4()) if key is None else key},
            **({} if has_files else {"content_type": "application/json"}),
        )

    def client(self, **options):
        return Client(enforce_csrf_checks=True, headers=self.headers, **options)


def offer(**fields):
    """A DFPP between two nodes of the same price, which needs no guarantee."""
    return {
        "kind": "DFPP",
        "injection_node": "1",
        "withdrawal_node": "2",
        "mw": "10",
        "amount_usd": "0",
    } | fields


def faults(response):
    return response.status_code, [problem["field"] for problem in response.json()["problems"]]
