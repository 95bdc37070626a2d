"""Choosing a password by a mailed link, and signing in with it."""

import re

from django.test import Client

PASSWORD = "skein over the marsh"


def choose_password(text, password=PASSWORD):
    client = Client()
    form = client.get(re.search(r"/password/\w+/[\w-]+/", text)[0], follow=True)
    typed = {"new_password1": password, "new_password2": password}
    return client.post(form.request["PATH_INFO"], typed, follow=True).text


def signs_in(password, username="field@EXAMPLE.org"):
    return (
        Client().post("/sign-in/", {"username": username, "password": password}).status_code == 302
    )
