"""The goosemgmt service: a Django project with one app for each subject."""
