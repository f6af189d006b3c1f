import pytest
from django.contrib.auth.models import User
from rest_framework.test import APIClient

from escapement.pipeline.recompute import recompute
from fieldforms.files.loading import load_season
from fieldforms.people.services import grant_role
from tests.support.river import API, write_folder


@pytest.fixture
def season(db, tmp_path):
    return load_season(write_folder(tmp_path / "river")).season


@pytest.fixture
def person(season):
    """Gives a signed-in client for a role, for pages and API alike."""

    def sign_in(role, name=None, stock=season.stock):
        client = APIClient()
        client.user = grant_role(name or role, role=role, stock=stock)
        client.force_login(client.user, "django.contrib.auth.backends.ModelBackend")
        return client

    return sign_in


@pytest.fixture
def crew(person):
    return person("crew")


@pytest.fixture
def biologist(person):
    return person("biologist")


@pytest.fixture
def administrator(db):
    client = APIClient()
    user = User.objects.create_superuser("admin")
    client.force_login(user, "django.contrib.auth.backends.ModelBackend")
    return client


@pytest.fixture
def send(crew):
    """Uploads sheets, which must be stored, and gives the last."""

    def upload(*sheets):
        for one in sheets:
            response = crew.post(f"{API}sheets/", one, format="json")
            assert response.status_code == 201, response.json()
        return sheets[-1]

    return upload


@pytest.fixture
def records(crew):
    return lambda form="asl": crew.get(f"{API}records/{form}/").json()["results"]


@pytest.fixture
def estimates(season, crew):
    def fresh():
        recompute(season.pk)
        return crew.get(f"{API}estimates/").json()

    return fresh
