PAGES = {"/audit/": ("admin", None)}
ROUTES = {"/api/v1/audit/": ("admin", None)}
TESTED_ELSEWHERE = {"single-sign-on", "single-sign-on-callback"}
