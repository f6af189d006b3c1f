"""Proposing a week, agreeing to it, and publishing it."""

from dataclasses import replace

from django.core.exceptions import PermissionDenied
from django.utils import timezone

from escapement.decisions.bulletin import build_bulletin
from escapement.decisions.models import Agreement, Notice, Proposal
from escapement.decisions.notices import raise_notice
from escapement.decisions.revisions import changes_between
from escapement.decisions.selectors import publications, serial_of
from escapement.inseason.selectors import latest_result, with_state
from fieldforms.core.problems import Conflict, Problem, Refused, Stale, unknown_name
from fieldforms.models import Season
from fieldforms.people.access import Actor, Right
from fieldforms.people.models import MANAGER
from fieldforms.seasons.settings_document import read_settings
from fieldforms.sheets.services.corrections import REASON
from fieldforms.sheets.services.log import writing
from fieldforms.sheets.validation import clean_values

NOTE = replace(REASON, name="note", label="Note for the bulletin", required=False, default="")
State = Proposal.State


def propose(season: Season, serial: int, seen_id: int, note: object, actor: Actor) -> Proposal:
    """Freezes the week as the result `seen_id` showed it, in place of any open proposal for it.

    Data that came in since do no harm, so long as they leave that week as it was seen.
    """
    actor.rights.require(Right.PROPOSE)
    words = clean_values({"note": NOTE}, {"note": note})["note"]
    with writing(season, actor.user) as log:
        result, stale = latest_result(season)
        seen = season.results.filter(pk=seen_id).first()
        if (
            result is None
            or seen is None
            or (stale and result.settings != read_settings(log.season))
        ):
            raise Stale("The estimates have changed since this page was shown. Look at them first.")
        week, as_seen = (
            next((w for w in one.document["weeks"] if serial_of(w) == serial), None)
            for one in (result, seen)
        )
        if week != as_seen:
            raise Stale("That week has changed since this page was shown. Look at it again first.")
        if week is None or not (week["terminal_run"] or week["passage"]):
            raise Refused(f"Week {season.calendar.stat_week(serial)} has no estimate to propose.")
        last = publications(season).filter(serial_week=serial).select_related("result").last()
        changes = changes_between(last.week, last.result, week, result) if last else None
        if changes and not changes["figures"]:
            raise Conflict(f"{last} is published, and no figure of it has changed.")
        for earlier in season.proposals.filter(serial_week=serial, state=State.PROPOSED):
            if earlier.week == week and earlier.note == words:
                return earlier  # a second click
            _withdraw(earlier, actor)
        before = [w for w in with_state(season, result, False)["weeks"] if serial_of(w) < serial]
        return Proposal.objects.create(
            season=season,
            serial_week=serial,
            revision=last.revision + 1 if last else 0,
            result=result,
            week=week,
            changes=changes,
            bulletin=build_bulletin(log.season, [*before, week], result.document, changes, words),
            parties=[party["name"] for party in result.settings["parties"]] or [""],
            note=words,
            author=actor.user,
        )


def parties_to_sign(proposal: Proposal, actor: Actor) -> list[str]:
    """Those that are still to agree, and for which this person can. Nobody signs twice."""
    agreed = list(proposal.agreements.all())
    if not actor.rights.has(Right.AGREE) or any(a.manager_id == actor.user.pk for a in agreed):
        return []
    open_ = [name for name in proposal.parties if all(a.party != name for a in agreed)]
    own = actor.user.memberships.filter(stock=proposal.season.stock_id, role=MANAGER).first()
    return [name for name in open_ if not (own and own.party and name) or name == own.party]


def agree(proposal: Proposal, party: str, actor: Actor) -> Proposal:
    """The last party's agreement publishes the week."""
    actor.rights.require(Right.AGREE)
    with writing(proposal.season, actor.user):
        proposal.refresh_from_db()
        if proposal.agreements.filter(party=party, manager=actor.user).exists():
            return proposal
        _require_open(proposal)
        if party not in proposal.parties:
            raise Refused([Problem(unknown_name(party, proposal.parties, "a party"), "party")])
        if party not in parties_to_sign(proposal, actor):
            raise PermissionDenied("Each party agrees once, through a manager of its own.")
        Agreement.objects.create(proposal=proposal, party=party, manager=actor.user)
        if proposal.agreements.count() == len(proposal.parties):
            proposal.state, proposal.published_at = State.PUBLISHED, timezone.now()
            sentence = proposal.bulletin["sentence"]
            raise_notice(
                proposal.season, Notice.Kind.BULLETIN, str(proposal.pk), sentence, proposal
            )
        proposal.save()
    return proposal


def withdraw(proposal: Proposal, actor: Actor) -> None:
    actor.rights.require(Right.PROPOSE)
    with writing(proposal.season, actor.user):
        proposal.refresh_from_db()
        _require_open(proposal)
        _withdraw(proposal, actor)


def _withdraw(proposal: Proposal, actor: Actor) -> None:
    proposal.state, proposal.withdrawn_by = State.WITHDRAWN, actor.user
    proposal.save()


def _require_open(proposal: Proposal) -> None:
    if proposal.state != State.PROPOSED:
        raise Conflict(f"This proposal has been {proposal.state}.")
