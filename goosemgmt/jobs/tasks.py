from goosemgmt.config.celery import app
from goosemgmt.jobs import services

run_job = app.task(services.run, name="goosemgmt.run_job")
tick = app.task(services.tick, name="goosemgmt.tick")
