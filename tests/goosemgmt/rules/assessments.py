from tests.goosemgmt.conftest import API, PAGE

_ON_A_COUNT = ("confirm-count/", "leave-out-count/")
PAGES = {PAGE + path: (None, "analyst") for path in _ON_A_COUNT}
ROUTES = {API + path: (None, "analyst") for path in _ON_A_COUNT}
