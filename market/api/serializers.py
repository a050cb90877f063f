"""What serializers are built on. They give shapes and hold no rules."""

from collections.abc import Mapping
from typing import Any

from django.db.models import QuerySet
from django.utils.translation import gettext as _
from rest_framework import serializers

from market.api.fields import Text
from market.models import Area, Document, Job, User


class Body(serializers.Serializer):
    # What a caller sends. A misspelt field is refused: ignoring it would file something else.

    def to_internal_value(self, data: Any) -> Any:
        if isinstance(data, Mapping) and (unknown := [name for name in data if name not in self.fields]):
            raise serializers.ValidationError({name: [_("There is no such field.")] for name in unknown})
        return super().to_internal_value(data)


class DocumentSerializer(serializers.Serializer):
    name = serializers.CharField()
    content_type = serializers.CharField()
    size = serializers.IntegerField(help_text="In bytes.")
    sha256 = serializers.CharField()


class JobSerializer(serializers.Serializer):
    state = serializers.ChoiceField(Job.Status.choices, source="status")
    steps_done = serializers.IntegerField()
    steps_total = serializers.IntegerField()
    error = Text(allow_null=True)


class Record(serializers.ModelSerializer):
    # A model as callers read it. A related record shows as its code, and a user as their name.

    @classmethod
    def with_related(cls, records: QuerySet) -> QuerySet:
        """Fetch all that the fields read, and `Meta.related`, so that a page costs the same at any length."""
        meta: Any = cls.Meta
        joined = [f.name for f in meta.model._meta.fields if f.is_relation and f.name in meta.fields]
        joined += getattr(meta, "related", [])
        return records.select_related(*joined) if joined else records

    def get_fields(self) -> dict[str, serializers.Field]:
        fields = super().get_fields()
        for field in fields.values():
            field.required, field.validators = True, []
        return fields

    def build_field(self, field_name: str, info: Any, model_class: Any, nested_depth: int) -> Any:
        """The API says `state`, as the pages do, where a model says `status`."""
        if field_name == "state" and "status" in info.fields:
            field, options = self.build_standard_field("status", info.fields["status"])
            return field, options | {"source": "status"}
        return super().build_field(field_name, info, model_class, nested_depth)

    def build_relational_field(self, field_name: str, relation_info: Any) -> tuple[Any, dict[str, Any]]:
        model, options = relation_info.related_model, {"allow_null": relation_info.model_field.null}
        if model in (Document, Job):
            return DocumentSerializer if model is Document else JobSerializer, options
        if model is Area:
            return serializers.CharField, {"source": f"{field_name}_id", **options}
        name = "name" if model is User else "code" if hasattr(model, "code") else "number"
        field = serializers.IntegerField if name == "number" else serializers.CharField
        return field, {"source": f"{field_name}.{name}", **options}

    @property
    def reader(self) -> User:
        user: User = self.context["request"].user
        return user
