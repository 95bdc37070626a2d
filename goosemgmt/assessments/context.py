"""The template contexts of an assessment's pages."""

from functools import partial
from typing import Any

from goosemgmt.assessments.records import Record
from goosemgmt.assessments.services import (
    InputsAndLabels,
    changes_since,
    is_outdated,
    is_superseded,
)
from goosemgmt.assessments.text import doubtful_counts, grades, learning, rule
from goosemgmt.assessments.text.advice import deadline, describe_advice, next_count_time
from goosemgmt.assessments.text.changes import describe_change
from goosemgmt.assessments.text.cross_checks import (
    cross_check_summary,
    cross_checks_disagree,
    describe_cross_checks,
)
from goosemgmt.assessments.text.notice_sentences import COUNT_WARNINGS, SERIOUS_WARNINGS
from goosemgmt.assessments.text.notices import describe_notice, sort_notices
from goosemgmt.assessments.text.remarks import describe_remarks
from goosemgmt.assessments.text.terms import parameter_name, prior_source, series_name, series_time
from goosemgmt.core.figures import (
    brief,
    format_range,
    format_season_runs,
    limits,
    ratio,
    two_figures,
)
from goosemgmt.populations.access import Access


def _record_context(record: Record) -> dict[str, Any]:
    objective = record.inputs.objective
    return {
        "assessment": record.row,
        "record": record,
        "labels": record.labels,
        "advice": record.advice,
        "band": format_range(objective.low, objective.high, brief),
        "next_time": next_count_time(record),
    }


def heading_context(
    access: Access, record: Record, now: InputsAndLabels | None = None
) -> dict[str, Any]:
    """Return the context of the heading and tabs that an assessment's other pages share.

    Pass `now` if the caller already has `current_inputs_for(record)`.
    """
    return _record_context(record) | {
        "access": access,
        "outdated": is_outdated(record, now),
        "superseded": is_superseded(record.row),
    }


def describe_changes_since(record: Record, now: InputsAndLabels) -> list[str]:
    """Return a sentence for each way in which the inputs `now` differ from the assessment's."""
    inputs, labels = now
    labels = labels.with_sources_of(record.labels)
    return [describe_change(change, labels) for change in changes_since(record, inputs)]


def advice_context(record: Record, *, public: bool = False) -> dict[str, Any]:
    """Return the context of the advice page. With `public`, analysts' reasons are withheld."""
    advice, labels, objective = record.advice, record.labels, record.inputs.objective
    survey, notices = objective.survey, sort_notices(advice.notices)
    present = [estimate for estimate in advice.history if estimate.in_survey_units][-1]
    return _record_context(record) | {
        "advised": advice.recommendation,
        "objective": objective,
        "seed": record.settings.seed,
        "survey": labels.sources[survey],
        "is_index": record.inputs.survey(survey).coverage == "index",
        "deadline": deadline(record),
        "sentence": describe_advice(record),
        "aim_reason": rule.describe_aim(record),
        "rule_chart_note": rule.describe_rule_chart(),
        "sliding_scale_note": rule.describe_sliding_scale(record),
        "counts_to_confirm": doubtful_counts.counts_to_confirm(record),
        "both_answers": doubtful_counts.either_way_table(record),
        "graded": grades.graded_figures(record),
        "grades_note": grades.describe_grades(),
        "most_useful": grades.describe_most_useful_datum(record),
        "count_grade": advice.grades and grades.GRADES[advice.grades.count],
        "quota_grade": advice.grades and grades.GRADES[advice.grades.quota],
        "present": present.in_survey_units,
        "present_time": labels.when(survey, present.season),
        "serious": [
            describe_notice(n, labels)
            for n in notices
            if n.code in SERIOUS_WARNINGS.keys() - COUNT_WARNINGS
        ]
        + describe_remarks(record, public=public),
        "lesser": [describe_notice(n, labels) for n in notices if n.code not in SERIOUS_WARNINGS],
        "changes": [describe_change(change, labels) for change in record.changes],
        "history": [(labels.when(survey, e.season), e) for e in reversed(advice.history)],
        "any_set_aside": any(e.count is not None and not e.count_used for e in advice.history),
        "options": [
            (labels.regulation_names[o.regulation], labels.regulation_notes[o.regulation], o)
            for o in advice.options
        ],
        "hunts": _hunts(record),
        "cross_checks": describe_cross_checks(record),
        "cross_check_summary": cross_check_summary(record),
        "cross_checks_disagree": cross_checks_disagree(record),
        "hypotheses": learning.describe_hypotheses(record),
        "rivals": learning.describe_models(record),
        "disagreement": learning.describe_disagreement(record),
        "impact_limits": limits(advice.sliding_scale.spring_impact, ratio),
        "series": _series(record),
        "parameters": [
            (
                parameter_name(p.key, labels),
                prior_source(p.key, p.source, record),
                limits(p.prior, two_figures),
                p.posterior and limits(p.posterior, two_figures),
                p,
            )
            for p in advice.parameters
        ],
    }


def _hunts(record: Record) -> list[dict[str, Any]]:
    advice, labels = record.advice, record.labels
    advised = advice.recommendation
    return [
        {
            "name": labels.source(slug),
            "source": labels.sources.get(slug),
            "quota": birds,
            "share": round(100 * birds / advised.quota) if advised.quota else None,
            "expected": advice.recommended.harvest_by_hunt[slug],
        }
        for slug, birds in record.quota_by_hunt.items()
    ]


def _series(record: Record) -> list[dict[str, Any]]:
    labels = record.labels
    return [
        {
            "name": series_name(s.kind, s.subject, labels),
            "source": None if s.kind == "rate" else labels.sources.get(s.subject),
            "years": format_season_runs(
                s.seasons, partial(series_time, s.kind, s.subject, labels=labels)
            ),
            "number": s.number,
        }
        for s in record.advice.series
    ]
