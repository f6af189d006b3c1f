"""Passwords, the agency's sign-in, removing people, and the guards on each request."""

import datetime as dt
import logging
import re

import pytest
import requests
from django.contrib.auth.models import User
from django.db import OperationalError
from knox.models import AuthToken
from oidc_provider_mock import run_server_in_thread
from rest_framework.test import APIClient

from escapement.operations import guards
from escapement.operations.logs import add_request_id
from fieldforms.models import RoleChange, Stock
from fieldforms.people.services import grant_role, issue_token
from fieldforms.people.views.resets import ResetTokens
from tests.support.published import command
from tests.support.river import API, PAGES, sheet

PEOPLE = f"{PAGES}settings/people/"
NEW = dict.fromkeys(("new_password1", "new_password2"), "a-new-long-phrase")


def with_token(user, stock):
    client, token = APIClient(), issue_token(user, stock, name="Script", read_only=False)
    client.credentials(HTTP_AUTHORIZATION=f"Token {token}")
    client.token = token
    return client


@pytest.fixture
def reset_link(db, client, settings, mailoutbox, request):
    settings.MAIL_SERVER = {"host": "127.0.0.1"}
    address = f"{request.node.name[-20:]}@example.org"
    user = User.objects.create_user("ana", password="the-old-phrase")
    client.force_login(user, "django.contrib.auth.backends.ModelBackend")
    for password in ("wrong", "the-old-phrase"):
        assert User.objects.get().email == ""
        client.post("/password/address/", {"email": address, "password": password})
    client.logout()
    answers = [
        client.post("/sign-in/forgotten/", {"email": one}).url
        for one in (address, address, "x@example.org")
    ]
    assert answers == ["/sign-in/"] * 3
    (message,) = mailoutbox
    return re.search(r"/reset/\S+", message.body)[0]


def test_a_forgotten_password_is_reset_by_a_link_that_works_once(reset_link, client):
    client.post(client.get(reset_link).url, NEW)
    assert User.objects.get().check_password(NEW["new_password1"])
    assert "cannot be used" in APIClient().get(reset_link, follow=True).text


def test_a_reset_link_lapses_after_two_hours(reset_link, client, monkeypatch):
    monkeypatch.setattr(ResetTokens, "_now", lambda _: dt.datetime.now() + dt.timedelta(hours=2.1))
    assert "cannot be used" in client.get(reset_link, follow=True).text


def test_an_invitation_ends_when_another_stock_gives_that_account_a_role(season, biologist, client):
    biologist.post(PEOPLE, {"username": "new", "role": "crew"})
    link = next(
        link for one, link in biologist.get(PEOPLE).context["listed"] if one.user.username == "new"
    )
    assert "Welcome, new" in client.get(link, follow=True).text
    grant_role("new", role="biologist", stock=Stock.objects.create(code="other", name="Other"))
    assert "cannot be used" in APIClient().get(link, follow=True).text


def test_tokens_are_stored_only_as_hashes(season, crew):
    token = with_token(crew.user, season.stock).token
    assert token not in str(list(AuthToken.objects.values()))


def test_a_removed_role_takes_its_tokens_and_is_on_record(season, crew, biologist):
    script = with_token(crew.user, season.stock)
    biologist.post(PEOPLE, {"remove": crew.user.memberships.get().pk})
    assert (script.get(API).status_code, crew.get(PAGES).status_code) == (401, 403)
    last = RoleChange.objects.last()
    assert (str(last), last.author) == ("crew is no longer crew", biologist.user)
    assert "crew is no longer crew" in biologist.get(PEOPLE).text


def test_a_removed_person_is_signed_out_everywhere_and_their_sheets_stay(
    season, crew, send, biologist
):
    script, sent = with_token(crew.user, season.stock), send(sheet())
    assert biologist.post(PEOPLE, {"close": crew.user.memberships.get().pk}).status_code == 403
    command("remove_person", "crew")
    grant_role("crew", role="partner", stock=season.stock)
    assert (script.get(API).status_code, crew.get(PAGES).status_code) == (401, 302)
    assert season.sheets.get(pk=sent["id"]).author.username == "crew"


@pytest.fixture
def agency(settings, season, monkeypatch):
    """Signs in as someone at a local provider, and gives the client and the page it ends on."""
    monkeypatch.setenv("NO_PROXY", "localhost,127.0.0.1")
    monkeypatch.setenv("AUTHLIB_INSECURE_TRANSPORT", "1")
    with run_server_in_thread() as server:
        issuer = f"http://localhost:{server.server_port}"
        settings.OIDC = {
            "issuer": issuer,
            "client_id": "escapement",
            "secret": "s",
            "name": "Fisheries",
            "trust_email": False,
        }

        def sign_in(subject, tampered=False, **claims):
            requests.put(f"{issuer}/users/{subject}", json=claims).raise_for_status()
            client = APIClient()
            asked = client.get(f"/sign-in/agency/?next={PAGES}").url
            back = requests.post(asked, {"sub": subject}, allow_redirects=False).headers["Location"]
            return (APIClient() if tampered else client).get(back, follow=True)

        yield sign_in


def test_an_invited_person_signs_in_through_the_agency(agency, season, client):
    assert "Sign in through Fisheries" in client.get("/sign-in/").text
    user = grant_role("Ana@agency.example", role="manager", stock=season.stock)
    user.set_password("set-by-whoever-had-the-link")
    user.save()
    page = agency("17", email="ana@agency.example", email_verified=True)
    assert (page.request["PATH_INFO"], page.context["user"]) == (PAGES, user)
    assert not User.objects.get(pk=user.pk).has_usable_password()
    assert agency("17", email="renamed@agency.example").context["user"] == user
    assert "No account here" in agency("18", email="ana@agency.example", email_verified=True).text


def test_the_agency_lets_in_nobody_who_is_uninvited_unverified_or_in_another_browser(
    agency, season
):
    grant_role("ana@agency.example", role="manager", stock=season.stock)
    ana = {"email": "ana@agency.example", "email_verified": True}
    assert "No account here" in agency("1", **ana | {"email": "bo@agency.example"}).text
    assert "did not vouch" in agency("2", **ana | {"email_verified": False}).text
    assert "did not go through" in agency("3", tampered=True, **ana).text


def test_a_burst_is_let_through_and_a_flood_waits_without_holding_up_others(
    crew, person, settings, monkeypatch
):
    assert settings.REQUESTS_A_MINUTE >= 5000
    settings.REQUESTS_A_MINUTE = 3
    monkeypatch.setattr(guards, "MINUTE", 10**9)
    answers = [crew.get(API) for _ in range(4)]
    assert [one.status_code for one in answers] == [200, 200, 200, 429]
    assert int(answers[-1]["Retry-After"]) > 0
    assert person("partner").get(API).status_code == 200


def test_each_answer_has_a_policy_and_the_id_that_its_log_lines_have(crew, monkeypatch, caplog):
    def fail(*_, **__):
        raise OperationalError("disk I/O error")

    monkeypatch.setattr("fieldforms.sheets.api.sheets.receive_sheet", fail)
    caplog.handler.addFilter(add_request_id)
    with caplog.at_level(logging.INFO, "escapement.requests"):
        answer = crew.post(f"{API}sheets/", sheet(), format="json")
        crew.get("/welcome/MQ/a-secret/")
    assert (answer.status_code, answer.json()["code"]) == (503, "unavailable")
    assert [one.request_id for one in caplog.records[:3]] == [answer["X-Request-ID"]] * 3
    assert "a-secret" not in caplog.text
    assert "default-src 'self'" in crew.get(PAGES)["Content-Security-Policy"]
