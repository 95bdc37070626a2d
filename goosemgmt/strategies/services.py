from goosemgmt.assessments.models import Assessment


def follow_up(row: Assessment) -> None:
    """Queue the work that follows a stored assessment."""
