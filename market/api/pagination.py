from rest_framework import serializers
from rest_framework.pagination import PageNumberPagination
from rest_framework.request import Request


class PageSizeQuery(serializers.Serializer):
    page_size = serializers.IntegerField(min_value=1, max_value=1000, default=100)


class Pages(PageNumberPagination):
    page_size_query_param = "page_size"
    page_query_description = "From 1."
    page_size_query_description = "100 unless given, and at most 1,000."

    def get_page_size(self, request: Request) -> int:
        """Refused, not trimmed: a caller who asked for every row must not take a part for the whole."""
        query = PageSizeQuery(data=request.query_params)
        query.is_valid(raise_exception=True)
        return int(query.validated_data["page_size"])
