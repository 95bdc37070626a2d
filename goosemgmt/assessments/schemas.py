"""An assessment as the JSON of `assess --json` and the API. Keys may be added, never removed."""

from dataclasses import asdict
from typing import Any

from goosemgmt.assessments.records import Record
from goosemgmt.assessments.text.advice import describe_advice
from goosemgmt.assessments.text.changes import describe_change
from goosemgmt.assessments.text.grades import describe_most_useful_datum
from goosemgmt.assessments.text.notices import describe_notice, sort_notices
from goosemgmt.assessments.text.remarks import describe_remarks


def _birds(figures: Any) -> dict[str, Any]:
    """A dataclass, with its numbers as whole birds."""
    return {k: round(v) if isinstance(v, float) else v for k, v in asdict(figures).items()}


def assessment_json(record: Record) -> dict[str, Any]:
    row, advice, labels = record.row, record.advice, record.labels
    advised, scale = advice.recommendation, advice.sliding_scale
    by_hunt = {slug: round(birds) for slug, birds in record.quota_by_hunt.items()}
    quota, grades = sum(by_hunt.values()), advice.grades
    return {
        "id": row.pk,
        "population": labels.slug,
        "season": advice.season,
        "advice": describe_advice(record),
        "provisional": record.provisional,
        "abundance": [{"year": e.season, **_birds(e.abundance)} for e in advice.history],
        "next_count_year": labels.year(record.inputs.objective.survey, advice.season + 1),
        "options": [
            {
                "regulation": option.regulation,
                "harvest": _birds(option.harvest),
                "next_count": _birds(option.next_count),
                "p_below": option.p_below,
                "p_within": option.p_within,
                "p_above": option.p_above,
                "p_under_floor": option.p_under_floor,
            }
            for option in advice.options
        ],
        "recommendation": {
            "regulation": advised.regulation,
            "quota": quota,
            "allowable_harvest": quota or round(advised.allowable_harvest or 0),
            "quota_by_hunt": by_hunt,
            "reachable": advised.reachable,
            "shortfall": round(advised.shortfall),
            "aim": round(advised.aim),
            "harvest_needed": _birds(advised.harvest_needed),
            "next_count": _birds(advised.next_count),
        },
        "corridor": advised.corridor and _birds(advised.corridor),
        "rule_curve": list(map(_birds, advice.rule_curve)),
        "doubtful_counts": [
            {
                "survey": doubt.survey,
                "season": doubt.season,
                "year": labels.year(doubt.survey, doubt.season),
                "count": doubt.count,
                "expected": round(doubt.expected),
                "used": doubt.used,
                "if_true": doubt.if_true and _birds(doubt.if_true),
                "without": doubt.without and _birds(doubt.without),
            }
            for doubt in advice.doubts
        ],
        "grades": grades
        and {name: grade for name, grade in asdict(grades).items() if name != "wanted"}
        | {"hunts": {slug: grades.hunts[slug] for slug in by_hunt}},
        "most_useful_datum": grades
        and asdict(grades.wanted) | {"text": describe_most_useful_datum(record)},
        "sliding_scale": {
            "spring_impact": asdict(scale.spring_impact),
            "points": [
                {
                    "autumn": round(point.autumn),
                    "spring": round(point.spring.median),
                    "spring_low": round(point.spring.low),
                    "spring_high": round(point.spring.high),
                }
                for point in scale.points
            ],
        },
        "cross_checks": [
            {"method": c.method, "harvest": _birds(c.harvest)} for c in advice.cross_checks
        ],
        "models": [
            {
                "compensatory": "additivity" in rival.has,
                "swamped": "satiation" in rival.has,
                "density_dependent": "density_dependence" in rival.has,
                "weight": rival.weights[-1],
                "weights": [
                    {"season": season, "weight": weight}
                    for season, weight in zip(advice.learning.seasons, rival.weights, strict=True)
                ],
                "regulation": rival.regulation,
                "quota": round(rival.quota),
                "next_count": _birds(rival.next_count),
            }
            for rival in advice.learning.rivals
        ],
        "warnings": [describe_notice(notice, labels) for notice in sort_notices(advice.notices)]
        + describe_remarks(record),
        "changes": [describe_change(change, labels) for change in record.changes],
        "created_at": row.created_at.isoformat(),
        "inputs_hash": row.inputs_hash,
        "last_change": labels.last_change,
        "seed": record.settings.seed,
        "code_version": row.code_version,
    }
