from django.urls import path

from goosemgmt.assessments.reviews import api, views
from goosemgmt.core.routes import ASSESSMENT

page_patterns = [
    path(ASSESSMENT + "why/", views.why_page, name="why"),
    path(ASSESSMENT + "why/<slug:name>-<slug:width>.svg", views.bridge_chart, name="bridge-chart"),
    path(ASSESSMENT + "what-if/", views.what_if_page, name="what-if"),
    path(ASSESSMENT + "what-if/<slug:width>.svg", views.outlook_chart, name="outlook-chart"),
    path(ASSESSMENT + "table/", views.decision_table_page, name="decision-table"),
]
api_patterns = [
    path(ASSESSMENT + "bridge/", api.BridgeView.as_view(), name="bridge"),
    path(ASSESSMENT + "what-if/", api.WhatIfView.as_view(), name="what-if"),
    path(ASSESSMENT + "decision-table/", api.DecisionTableView.as_view(), name="decision-table"),
]
