"""What every API route shares."""

from collections.abc import Mapping
from typing import Any

from django.utils.translation import gettext as _
from drf_spectacular.utils import extend_schema_field
from pydantic import BaseModel
from rest_framework import generics, pagination, serializers


class Pagination(pagination.PageNumberPagination):
    page_size, page_size_query_param, max_page_size = 100, "page_size", 10_000


def stored_json_field(model: type[BaseModel], **options: Any) -> serializers.JSONField:
    """Return a field that sends stored JSON as it is, and that `model` describes in the schema."""

    @extend_schema_field(model)  # type: ignore[arg-type]
    class StoredJsonField(serializers.JSONField):
        pass

    return StoredJsonField(**options)


class ApiView(generics.GenericAPIView[Any]):
    pagination_class: type[Pagination] | None = Pagination

    @property
    def filters(self) -> dict[str, str]:
        """The query parameters, other than those of paging."""
        query = self.request.query_params.dict()
        return {
            name: str(text) for name, text in query.items() if name not in ("page", "page_size")
        }

    def validate_input(
        self, serializer_class: type[serializers.Serializer[Any]], data: Any
    ) -> dict[str, Any]:
        """Validate `data` with a serializer, and return the values. Raises `ValidationError`.

        An unknown field is an error, where DRF would ignore it.
        """
        serializer = serializer_class(data=data)
        serializer.is_valid(raise_exception=True)
        if isinstance(data, Mapping) and (unknown := set(data) - set(serializer.fields)):
            message = _("there is no such field; choose from %(known)s")
            message %= {"known": ", ".join(serializer.fields)}
            raise serializers.ValidationError(dict.fromkeys(unknown, message))
        return dict(serializer.validated_data)
