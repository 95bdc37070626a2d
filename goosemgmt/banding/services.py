"""Analysing a population's bands, for the page, the API and the job alike."""

from dataclasses import dataclass

from goosemgmt.banding.models import FORMAT_VERSION, Analysis
from goosemgmt.banding.records.band_data import BandData, load_band_data
from goosemgmt.core.stored_json import code_version, from_json, inputs_hash, to_json
from goosemgmt.jobs.models import Job
from goosemgmt.jobs.services import ProgressCallback
from goosemgmt.monitoring.model_inputs import monitoring_inputs
from goosemgmt.populations.models import Population
from goosemgmt.populations.services import locked
from modelling.banding import Findings, RecoveryFit, Study, analyse, bags_of
from modelling.inputs.totals import count_totals
from modelling.model.priors import chosen_prior

_PROGRESS = {"models": (10, 30), "causes": (40, 55)}
"""For each stage, the percentage at which it starts, and how many points it spans."""


@dataclass(frozen=True)
class StoredAnalysis:
    """An `Analysis` row with its JSON parsed."""

    row: Analysis
    study: Study
    findings: Findings

    def fit(self, name: str) -> RecoveryFit | None:
        """Refit a compared model, since only the best one is stored. None for an unknown name."""
        if comparison := self.findings.comparison:
            for ranked in comparison.ranking:
                if ranked.model.name == name:
                    return self.study.fit(ranked.model, comparison.overdispersion)
        return None


def build_study(population: Population, bands: BandData) -> Study:
    """Gather all the inputs of an analysis: the bands, harvests, counts, priors and settings."""
    inputs, settings = monitoring_inputs(population), bands.settings
    counts = count_totals(inputs, inputs.survey(inputs.objective.survey))[0]
    with_recaptures = [s for s in bands.studies if any(h.recaptured for h in s.histories)]
    rates = bands.rates(list(inputs.rates))
    return Study(
        bandings=tuple(bands.bandings),
        retrieval=chosen_prior(inputs, "retrieval"),
        assumed_reporting=chosen_prior(inputs, "reporting"),
        reporting=tuple(r for r in rates if r.quantity == "reporting_rate" and r.estimate),
        bags=tuple(bags_of(inputs, settings.harvest_corrections)),
        periods=tuple(settings.periods),
        covariate={int(year): value for year, value in settings.covariate.items()},
        histories=tuple(history for study in with_recaptures for history in study.histories),
        last_season=min((study.last_season for study in with_recaptures), default=0),
        abundance={season: total.count for season, total in counts.items()},
        hatch_dates={int(year): day for year, day in settings.hatch_dates.items()},
        young_change=settings.young_change,
    )


def is_outdated(row: Analysis, bands: BandData) -> bool:
    """Whether the data or the settings have changed since the analysis was made."""
    return row.study_hash != inputs_hash(build_study(row.population, bands))


def run_job(job: Job, report: ProgressCallback) -> None:
    """Analyse the bands, and again if the data changed meanwhile, when no job could be queued."""
    population = job.population

    def progress(stage: str, share: float) -> None:
        start, length = _PROGRESS[stage]
        report(stage, round(start + length * share))

    while True:
        report("reading", 5)
        with locked(population):
            study = build_study(population, load_band_data(population))
        versions = {"study_hash": inputs_hash(study), "code_version": code_version()}
        if not study.bandings or population.band_analyses.values(*versions).first() == versions:
            return
        findings = to_json(analyse(study, progress))
        population.band_analyses.create(study=to_json(study), findings=findings, **versions)


def load_analysis(row: Analysis) -> StoredAnalysis:
    """Parse a stored analysis. Raises `ValueError` if a later release made it."""
    if row.format_version != FORMAT_VERSION:
        raise ValueError(f"{row} has format {row.format_version}, which needs a later goosemgmt")
    return StoredAnalysis(row, from_json(Study, row.study), from_json(Findings, row.findings))


def latest_analysis(population: Population, bands: BandData) -> StoredAnalysis | None:
    """Return the latest analysis, or None if there is none or no bands count any longer."""
    row = population.band_analyses.first() if bands.bandings else None
    return load_analysis(row) if row else None
