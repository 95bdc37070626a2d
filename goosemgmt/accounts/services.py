import secrets

from goosemgmt.accounts.models import User


def issue_password(username: str) -> str:
    """Give the user, who is made if need be, a new random password. Only its hash is kept."""
    password = secrets.token_urlsafe(12)
    user = User.objects.filter(username=username).first() or User(username=username)
    user.set_password(password)
    user.full_clean()
    user.save()
    return password
