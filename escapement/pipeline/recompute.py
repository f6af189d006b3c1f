"""Bringing a season's results and findings up to its data."""

import datetime as dt

from django.db import transaction

from escapement import __version__
from escapement.decisions.alerts import Silence, raise_alerts, site_silences
from escapement.decisions.allowance import Allowances, review_flag
from escapement.inseason.models import Result
from escapement.inseason.selectors import is_behind
from escapement.methods.mark_recapture.bayesian import fitted_passage, stored_matrix
from escapement.pipeline.document import build_document, build_final, build_weeks
from escapement.pipeline.doubts import Doubts
from escapement.pipeline.report import build_analysis
from escapement.pipeline.series import build_series
from escapement.postseason.models import Analysis
from escapement.postseason.planning import progress
from escapement.production.season.adults import index_counts, read_adults
from escapement.production.season.tagging import tagging_sections
from estimation.assessment.final import postseason
from estimation.composition.age_sex_length import age_sex_length
from estimation.projection.inseason import weekly_projections
from estimation.projection.standard_weeks import Week, weekly_estimates
from estimation.season.ledger import Ledger
from fieldforms.accounting.accounts import Accounts
from fieldforms.accounting.juveniles import releases_of, used_batches
from fieldforms.accounting.reader import read_season
from fieldforms.accounting.reasons import FUTURE_DATE
from fieldforms.accounting.summary import summary_of
from fieldforms.checks.run import check_season
from fieldforms.checks.schedule import sheets_fall_due
from fieldforms.checks.services import store_findings
from fieldforms.core.snapshot import snapshot
from fieldforms.models import Season, Stock
from fieldforms.seasons.ending import finished_by, last_day
from fieldforms.seasons.services.history import history_of
from fieldforms.seasons.settings_document import read_settings

RESULTS_KEPT = 20  # beside those that a proposal or an adoption rests on


def recompute(season_id: int) -> Result | None:
    """Stores a result for the season's present data, unless there is one. Safe to run twice."""
    if not is_behind(season_id):
        return None
    with snapshot():
        season = Season.objects.select_related("stock").get(pk=season_id)
        accounts, settings = Accounts(season), read_settings(season)
        data, effort = read_season(accounts), accounts.used("gillnet") + accounts.used("fishwheel")
        ledger, past = Ledger(data, accounts.sightings), history_of(season.stock)
        # An adoption needs a finished season now, and was a biologist's word for that before.
        finished = finished_by(season) or ("biologist" if season.adoptions.exists() else None)
        checked = check_season(accounts, ledger, finished=bool(finished))
        dismissed = season.findings.exclude(dismissed_at=None)
        dismissals = dict(dismissed.values_list("key", "dismissed_because"))
        review, accounting = review_flag(season, past), summary_of(accounts)
        changes_on = _calendar(season, accounts)
        life = read_adults(accounts, ledger) | {
            "finished": bool(finished),
            "releases": releases_of(used_batches(accounts)),
            "tagging": tagging_sections(accounts),
        }
        matrix = stored_matrix(ledger)
        fitted, silences = fitted_passage(season, matrix), site_silences(season)

    weeks = weekly_estimates(ledger, today=accounts.today)
    outlooks, allowances = weekly_projections(ledger, weeks), Allowances(season, settings, ledger)
    found = postseason(ledger, time_stratified=fitted)
    parts, doubts = age_sex_length(found), Doubts(season, data, checked, dismissals, accounting)
    final = build_final(found, parts, doubts, finished)
    document = build_document(
        season, build_weeks(outlooks, allowances, doubts), final, allowances, review, accounting
    )
    targets = {one["code"]: one["target_hours"] for one in settings["sites"] if one["target_hours"]}
    analysis = build_analysis(season, ledger, found, parts, settings, past, document["final"])
    result = Result(
        season=season,
        data_version=season.data_version,
        software=__version__,
        seed=data.settings.seed,
        settings=settings,
        expires_at=_expiry(season, weeks, silences, changes_on),
        document=document,
        series=build_series(data, effort, outlooks)
        | {
            "progress": progress(season, targets, found, effort),
            "usual_by_party": allowances.usual,
            "weekly_matrix": matrix,
            "life": life | {"index": index_counts(ledger, found)},
        },
    )
    with transaction.atomic():
        # Workers take turns by the stock's row, so that no upload waits for one.
        Stock.objects.select_for_update(no_key=True).filter(pk=season.stock_id).exists()
        if _overtaken(result):
            return None
        result.save()
        Analysis.objects.filter(result__season=season).delete()
        Analysis.objects.create(result=result, document=analysis)
        store_findings(season, [finding for _, finding in checked])
        raise_alerts(result, silences)
        _prune(season)
    return result


def _prune(season: Season) -> None:
    unused = Result.objects.filter(season=season).exclude(pk__in=season.adoptions.values("result"))
    unused = unused.exclude(pk__in=season.proposals.values("result"))
    if old := list(unused.reverse().values_list("pk", flat=True)[RESULTS_KEPT:]):
        Result.objects.filter(pk__in=old).only("pk").delete()


def _overtaken(result: Result) -> bool:
    """Whether another worker has stored the same result, or a newer one, meanwhile."""
    stored = Result.objects.filter(season=result.season)
    same = stored.filter(
        data_version=result.data_version, software=result.software, expires_at=result.expires_at
    )
    return same.exists() or stored.filter(data_version__gt=result.data_version).exists()


def _calendar(season: Season, accounts: Accounts) -> list[dt.date]:
    """The days at whose end the season finishes, or a row's date is no longer still to come."""
    ahead = (row for form in accounts.rows for row in accounts.left_out(form, FUTURE_DATE))
    days = [last_day(season), *(row["date"] - dt.timedelta(days=1) for row in ahead)]
    return [day for day in days if day >= accounts.today]


def _expiry(
    season: Season, weeks: list[Week], silences: list[Silence], days: list[dt.date]
) -> dt.datetime | None:
    """The first midnight to end one of `days` or a week in progress, or to find a sheet late."""
    last_days = [*days, *(week.through for week in weeks if week.in_progress)]
    last_days += [one.last_quiet_day for one in silences if one.last_quiet_day >= season.today()]
    if due := sheets_fall_due(season):
        last_days.append(due)
    if not last_days:
        return None
    return dt.datetime.combine(min(last_days) + dt.timedelta(days=1), dt.time.min, season.zone)
