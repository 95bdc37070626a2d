from goosemgmt.config.settings import *  # noqa: F403
