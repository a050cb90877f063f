"""The audit trail, of everything or of one record."""

from django.apps import apps
from django.core.exceptions import ValidationError
from django.db.models import CharField, Model, OneToOneField, Q, QuerySet
from django.db.models.functions import Cast

from auctions import parties
from market.models import AuditEvent, User


def reference(record: Model) -> str:
    return f"{record._meta.label_lower}:{record.pk}"


def events(*, actor: User, auction: str = "", user: str = "", record: str = "") -> QuerySet[AuditEvent]:
    """`user` is part of an e-mail address, and `record` a `reference` or a record's code."""
    found = parties.audit_trail_for(actor).select_related("actor")
    if auction:
        found = found.filter(scope=auction.upper())
    if user:
        found = found.filter(actor__email__icontains=user)
    if not record:
        return found
    references = [record] if ":" in record else _having_code(record.upper())
    return found.filter(Q(Q(pk__in=[]), *map(_about, references), _connector=Q.OR))


def _having_code(code: str) -> list[str]:
    """There may be several: a right has the code of the request that won it."""
    return [
        reference(record)
        for model in apps.get_models()
        if any(field.name == "code" and field.unique for field in model._meta.fields)
        for record in model._default_manager.filter(code=code)
    ]


def _about(record: str) -> Q:
    """Acts on the record, on its parts (a request's receipts) and on what it is one with (a debt's right)."""
    label, _colon, key = record.partition(":")
    try:
        model = apps.get_model(label)
        itself = model._default_manager.filter(pk=key)
    except (LookupError, ValueError, ValidationError):
        return Q(pk__in=[])
    about = Q(subject_type=model._meta.label_lower, subject_id=key)
    for part in model._meta.related_objects:
        rows = part.related_model._default_manager.filter(**{f"{part.field.name}__in": itself})
        about |= _among(part.related_model, rows, "pk")
    for field in model._meta.fields:
        if isinstance(field, OneToOneField):
            about |= _among(field.related_model, itself, field.attname)
    return about


def _among(model: type[Model], rows: QuerySet, key: str) -> Q:
    return Q(subject_type=model._meta.label_lower, subject_id__in=rows.values_list(Cast(key, CharField())))
