from tests.goosemgmt.conftest import API, PAGE

PAGES = {PAGE + "calendar/": ("viewer", None), PAGE + "calendar/change/": ("analyst", "analyst")}
ROUTES = {API + "calendar/": ("viewer", None)}
