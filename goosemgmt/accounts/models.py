from django.contrib.auth.models import AbstractUser


class User(AbstractUser):
    """Our own from the start, because Django cannot swap the user model in a live database."""
