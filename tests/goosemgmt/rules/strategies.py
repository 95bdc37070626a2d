from goosemgmt.assessments import records
from goosemgmt.assessments.models import Assessment
from goosemgmt.strategies import services
from modelling.strategy import evaluation

_PAGE = "/assessments/{advice}/strategies/"
PAGES = {
    _PAGE: ("viewer", "analyst"),
    _PAGE + "cancel/": (None, "analyst"),
    _PAGE + "progress/": ("viewer", None),
    _PAGE + "{evaluation}/harvest-narrow.svg": ("viewer", None),
}
ROUTES = {"/api/v1" + _PAGE: ("viewer", "analyst")}

_STORED = {}


def ids(population, people, known):
    """The smallest evaluation, worked out once: every test here has the same assessment."""
    row = Assessment.objects.get(pk=known["advice"])
    if not _STORED:
        stock, present = services.load_stock(row)
        plan = evaluation.plan_evaluation(stock, present, replicates=4, years=2)
        pieces = {piece: evaluation.run_piece(stock, plan, *piece) for piece in plan.pieces}
        result = evaluation.summarise(stock, plan, pieces)
        _STORED.update(plan=records.to_json(plan), result=records.to_json(result))
    return {"evaluation": row.evaluations.create(replicates=4, years=2, **_STORED).pk}
