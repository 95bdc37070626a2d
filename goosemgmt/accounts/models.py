from typing import ClassVar

from django.contrib.auth import models as auth
from django.db import models
from django.db.models import Q
from django.db.models.functions import Lower
from django.utils import timezone
from django.utils.translation import gettext_lazy as _


class Agency(models.Model):
    name = models.CharField(_("Name"), max_length=200, unique=True)

    class Meta:
        ordering = ["name"]

    def __str__(self) -> str:
        return self.name


class UserManager(auth.UserManager["User"]):
    def get_by_natural_key(self, username: str | None) -> "User":
        """Find a user by username or by e-mail address, in any letter case."""
        named = self.filter(username__iexact=username).first()
        return named or self.exclude(email="").get(email__iexact=username)


class User(auth.AbstractUser):
    """A person's account. An administrator is Django's superuser; roles are per population."""

    first_name = last_name = None  # type: ignore[assignment]
    name = models.CharField(_("Name"), max_length=150, blank=True)
    agency = models.ForeignKey(
        Agency,
        models.PROTECT,
        null=True,
        blank=True,
        related_name="users",
        verbose_name=_("Agency"),
    )
    creates_populations = models.BooleanField(_("May set up new populations"), default=False)
    language = models.CharField(_("Language"), max_length=10, default="en")
    """The language of their pages and their mail: one of `settings.LANGUAGES`."""

    confined_to: int | None = None
    """The id of the one population that this request's token opens, if any. It is not stored."""

    objects: ClassVar[UserManager] = UserManager()

    class Meta:
        ordering = ["-is_active", "name", "username"]
        constraints = [
            models.UniqueConstraint(
                Lower("username"),
                name="user_one_per_username",
                violation_error_message=_("Someone has this username or e-mail address already."),
            ),
            models.UniqueConstraint(
                Lower("email"),
                condition=~Q(email=""),
                name="user_one_per_email",
                violation_error_message=_("Someone has this e-mail address already."),
            ),
        ]

    def __str__(self) -> str:
        return self.name or self.username

    @property
    def administers(self) -> bool:
        """Whether this request may act on the whole site."""
        return self.is_superuser and self.confined_to is None

    def get_full_name(self) -> str:
        return str(self)

    def get_short_name(self) -> str:
        return str(self)


class Token(models.Model):
    """An API token, which lets a script act as its user. Only the secret's SHA-256 is kept."""

    user = models.ForeignKey(User, models.CASCADE, related_name="tokens")
    name = models.CharField(_("What it is for"), max_length=100)
    digest = models.CharField(max_length=64, unique=True)
    created_at = models.DateTimeField(auto_now_add=True)
    used_on = models.DateField(null=True, blank=True)
    writes = models.BooleanField(default=True)
    population = models.ForeignKey(
        "populations.Population", models.CASCADE, null=True, blank=True, related_name="+"
    )
    """The only population that the token opens, or None for all of its user's."""
    last_day = models.DateField(null=True, blank=True)

    class Meta:
        ordering = ["-pk"]

    def __str__(self) -> str:
        return self.name

    @property
    def expired(self) -> bool:
        return self.last_day is not None and self.last_day < timezone.localdate()


class Identity(models.Model):
    """Who a user is to a provider of single sign-on. Unlike an address, it is never reassigned."""

    user = models.ForeignKey(User, models.CASCADE, related_name="identities")
    issuer = models.CharField(max_length=500)
    subject = models.CharField(max_length=255)

    class Meta:
        constraints = [
            models.UniqueConstraint(fields=["issuer", "subject"], name="identity_one_user"),
            models.UniqueConstraint(fields=["issuer", "user"], name="identity_one_per_issuer"),
        ]

    def __str__(self) -> str:
        return self.subject


class RateLimitBucket(models.Model):
    """How much of one rate limit one client has used. `throttling` explains."""

    key = models.CharField(max_length=64, primary_key=True)
    full_at = models.FloatField(db_column="whole_at")
    """Unix time at which the bucket is full again."""

    class Meta:
        db_table = "accounts_allowance"

    def __str__(self) -> str:
        return self.key


class Event(models.Model):
    """A line of the audit log."""

    class Kind(models.TextChoices):
        SIGNED_IN = "signed_in", _("Signed in")
        REFUSED = "refused", _("Sign-in refused")
        SIGNED_OUT = "signed_out", _("Signed out")
        PASSWORD_LINK = "password_link", _("Password link made")
        PASSWORD_SET = "password_set", _("Password chosen")
        ACCOUNT_MADE = "account_made", _("Account made")
        ACCOUNT_CHANGED = "account_changed", _("Account changed")
        ROLE_CHANGED = "role_changed", _("Role changed")
        TOKEN_MADE = "token_made", _("Token made")
        TOKEN_REVOKED = "token_revoked", _("Token revoked")

    at = models.DateTimeField(default=timezone.now, editable=False)
    kind = models.CharField(max_length=20, choices=Kind)
    user = models.ForeignKey(User, models.PROTECT, null=True, related_name="events")
    """Whose account it concerns."""
    by = models.ForeignKey(User, models.PROTECT, null=True, related_name="+")
    """Who acted. None for a visitor, and for a command run on the server."""
    address = models.CharField(max_length=45, blank=True)
    facts = models.JSONField(default=dict)
    format_version = models.PositiveSmallIntegerField(default=1)

    class Meta:
        ordering = ["-pk"]
        indexes = [models.Index(fields=["kind", "at"])]

    def __str__(self) -> str:
        return self.kind
