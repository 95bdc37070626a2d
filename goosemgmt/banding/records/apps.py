from django.apps import AppConfig


class BandRecordsConfig(AppConfig):
    name = "goosemgmt.banding.records"
    label = "bands"  # the prefix of its tables, and its name in stored migration histories
