from typing import Any, cast

from django.conf import settings
from django.utils.translation import get_language
from drf_spectacular.utils import extend_schema
from rest_framework import generics, mixins, serializers, viewsets
from rest_framework.request import Request
from rest_framework.response import Response

from goosemgmt.accounts import audit, mail, services
from goosemgmt.accounts.models import Agency, Event, User
from goosemgmt.accounts.views import current_user
from goosemgmt.core.api import ApiView


class AgencySerializer(serializers.ModelSerializer[Agency]):
    class Meta:
        model = Agency
        fields = ["id", "name"]


class _AgencyNameField(serializers.SlugRelatedField[Agency]):
    def to_internal_value(self, data: Any) -> Agency:
        """Validate the name as text first: PostgreSQL cannot even look for a null character."""
        return super().to_internal_value(serializers.CharField().run_validation(data))


class UserSerializer(serializers.ModelSerializer[User]):
    email = serializers.EmailField(max_length=150)
    agency = _AgencyNameField(
        slug_field="name", queryset=Agency.objects.all(), allow_null=True, required=False
    )
    is_administrator = serializers.BooleanField(source="is_superuser", required=False)
    is_active = serializers.BooleanField(required=False)
    language = serializers.ChoiceField(settings.LANGUAGES, required=False)

    class Meta:
        model = User
        fields = [
            "id",
            "username",
            "name",
            "email",
            "agency",
            "language",
            "creates_populations",
            "is_administrator",
            "is_active",
        ]
        read_only_fields = ["username"]


class InvitedUserSerializer(UserSerializer):
    link = serializers.CharField(
        allow_null=True, help_text="To pass on, where it could not be sent by mail."
    )
    mail_error = serializers.CharField(
        allow_blank=True, help_text="The mail server's answer, if it did not take the link."
    )

    class Meta(UserSerializer.Meta):
        fields = [*UserSerializer.Meta.fields, "link", "mail_error"]


class EventSerializer(serializers.ModelSerializer[Event]):
    user = serializers.CharField(source="user.username", allow_null=True)
    by = serializers.CharField(source="by.username", allow_null=True)
    facts = serializers.SerializerMethodField()

    class Meta:
        model = Event
        fields = ["id", "at", "kind", "user", "by", "address", "facts"]

    def get_facts(self, event: Event) -> audit.EventFacts:
        return cast(audit.EventFacts, event.facts)


class AdministratorView(ApiView):
    def check_permissions(self, request: Request) -> None:
        super().check_permissions(request)
        services.require_administrator(current_user(request))


class AuditLog(AdministratorView, generics.ListAPIView[Any]):
    """For administrators: sign-ins, and changes to accounts, roles and tokens, newest first."""

    queryset = Event.objects.select_related("user", "by")
    serializer_class = EventSerializer


class _AdministratorViewSet(
    AdministratorView,
    mixins.ListModelMixin,
    mixins.RetrieveModelMixin,
    mixins.CreateModelMixin,
    mixins.UpdateModelMixin,
    viewsets.GenericViewSet[Any],
):
    http_method_names = ["get", "post", "patch"]
    lookup_value_regex = r"\d+"

    def perform_create(self, serializer: Any) -> None:
        serializer.instance = serializer.Meta.model()
        if isinstance(serializer.instance, User):
            serializer.instance.language = get_language()
        self.perform_update(serializer)

    def perform_update(self, serializer: Any) -> None:
        for name, value in serializer.validated_data.items():
            setattr(serializer.instance, name, value)
        self.save(serializer.instance)

    def save(self, row: Any) -> None:
        raise NotImplementedError


class AgencyViewSet(_AdministratorViewSet):
    """For administrators: the agencies."""

    queryset = Agency.objects.all()
    serializer_class = AgencySerializer

    def save(self, row: Agency) -> None:
        services.save_agency(row)


class UserViewSet(_AdministratorViewSet):
    """Users, for administrators. `is_active: false` ends access, and keeps the record."""

    queryset = User.objects.select_related("agency")
    serializer_class = UserSerializer

    def save(self, row: User) -> None:
        services.save_user(row, by=current_user(self.request))

    @extend_schema(responses={201: InvitedUserSerializer})
    def create(self, request: Request, *args: Any, **kwargs: Any) -> Response:
        """Invite a person."""
        response = super().create(request, *args, **kwargs)
        user = User.objects.get(pk=response.data["id"])
        response.data.update(mail.send_password_link(request, user)._asdict())
        return response
