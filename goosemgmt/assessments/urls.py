from django.urls import path

from goosemgmt.assessments import api, views
from goosemgmt.core.routes import ASSESSMENT, POPULATION

page_patterns = [
    path(POPULATION, views.latest_advice, name="population"),
    path(POPULATION + "assess/", views.assess_now, name="assess-now"),
    path(POPULATION + "confirm-count/", views.confirm_count, name="confirm-count"),
    path(POPULATION + "leave-out-count/", views.leave_out_count, name="leave-out-count"),
    path(ASSESSMENT, views.stored_advice, name="assessment"),
    path(ASSESSMENT + "<slug:name>-<slug:width>.svg", views.chart, name="chart"),
    path(ASSESSMENT + "working/", views.working, name="working"),
]
api_patterns = [
    path(POPULATION + "assess/", api.QueueAssessment.as_view(), name="assess"),
    path(POPULATION + "confirm-count/", api.ConfirmCount.as_view(), name="confirm-count"),
    path(POPULATION + "leave-out-count/", api.LeaveOutCount.as_view(), name="leave-out-count"),
    path("assessments/", api.AssessmentList.as_view(), name="assessments"),
    path(ASSESSMENT, api.AssessmentDetail.as_view(), name="assessment"),
    path(ASSESSMENT + "inputs/", api.AssessmentInputs.as_view(), name="assessment-inputs"),
]
