"""Gathers what a job rests on, with the remarks and the warnings about its inputs."""

import polars as pl

from .._forecast import closures, window
from .._forecast.periods import as_date
from .._forecast.rates import days_covered
from .._settings import odd_figures, previous, routing, settings_table
from .._settings.remarks import Remark
from . import questions
from .job import Job
from .records import Basis


def basis_of(job: Job) -> Basis:
    """Describes a job's inputs for the layers above."""
    book, history, master, options = job.book, job.history, job.master, job.settings.options
    master_files, rules_files = master.files if master else [], job.rules.files if job.rules else []
    no_problems = book.labels.clear().with_columns(problem=pl.lit(""))
    return Basis(
        period=history.period,
        first_day=as_date(history.start),
        last_day=as_date(history.stop - 1),
        plan_until=as_date(history.stop - 1 + days_covered(history.period, job.settings.horizon)),
        scenario=job.settings.scenario,
        from_master=list(master.values) if master else [],
        labels=book.labels.columns,
        account=book.account,
        unmatched=master.unmatched if master else no_problems,
        remarks=_remarks(job),
        warnings=_warnings(job),
        settings=settings_table.of(
            book.options, options, {"items": master_files, "erp_rules": rules_files}
        ),
        files=book.files + master_files + rules_files,
        has_previous=job.previous is not None,
        previous_files=[job.previous.file] if job.previous and job.previous.file else [],
    )


def _warnings(job: Job) -> list[str]:
    book, history = job.book, job.history
    warnings = odd_figures.warnings(job.settings, book.labels["item"])
    warnings += [*book.warnings, window.too_short(history), window.quiet_end(history)]
    warnings.append(window.dated_by_month(history))
    if job.settings.uses_order_prices:
        warnings += book.price_warnings
    if job.master:
        warnings += job.master.warnings
    warnings += routing.warning(job.settings.routing, book), previous.too_old(job.previous, history)
    return [text for text in [*warnings, *job.warnings] if text] + questions.of(job)


def _remarks(job: Job) -> list[Remark]:
    remarks = []
    if outside := job.book.size.size - job.history.size.size:
        remarks.append(Remark(f"Left out by start and end: {outside:,} order lines", routine=True))
    if job.forecaster.demand == "adaptive":
        closed = closures.in_words(job.history, job.book.labels)
        remarks += [Remark(closed)] if closed else []
    return remarks + (job.master.remarks if job.master else [])
