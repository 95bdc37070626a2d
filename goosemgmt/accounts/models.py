from typing import ClassVar

from django.contrib.auth import models as auth
from django.db import models
from django.db.models import Q
from django.db.models.functions import Lower
from django.utils.translation import gettext_lazy as _


class Agency(models.Model):
    name = models.CharField(_("Name"), max_length=200, unique=True)

    class Meta:
        ordering = ["name"]

    def __str__(self) -> str:
        return self.name


class UserManager(auth.UserManager["User"]):
    def get_by_natural_key(self, username: str | None) -> "User":
        """People sign in by username or by e-mail address, in any letter case."""
        named = self.filter(username__iexact=username).first()
        return named or self.exclude(email="").get(email__iexact=username)


class User(auth.AbstractUser):
    """An administrator is Django's superuser. Roles belong to each population."""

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
    """Of their pages and their mail: one of `settings.LANGUAGES`."""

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

    def get_full_name(self) -> str:
        return str(self)

    def get_short_name(self) -> str:
        return str(self)


class Token(models.Model):
    """Lets a script act as its user. Only the secret's SHA-256 is kept."""

    user = models.ForeignKey(User, models.CASCADE, related_name="tokens")
    name = models.CharField(_("What it is for"), max_length=100)
    digest = models.CharField(max_length=64, unique=True)
    created_at = models.DateTimeField(auto_now_add=True)
    used_on = models.DateField(null=True, blank=True)

    class Meta:
        ordering = ["-pk"]

    def __str__(self) -> str:
        return self.name
