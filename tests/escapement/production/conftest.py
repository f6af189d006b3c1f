"""Seasons and tables for the production cases."""

import pytest
from django.contrib.auth.models import User
from rest_framework.test import APIClient

from escapement.pipeline.recompute import recompute
from fieldforms.files.loading import load_season
from tests.escapement.production.support import CAMP
from tests.support.published import DATA
from tests.support.river import write_folder


@pytest.fixture
def reader(db):
    client = APIClient()
    client.force_login(
        User.objects.create_superuser("reader"), "django.contrib.auth.backends.ModelBackend"
    )
    return client


@pytest.fixture
def document(reader):
    """Loads folders, and gives a route's answer for the last of them."""

    def get(*folders, route="production"):
        for folder in folders:
            season = load_season(DATA / "seasons" / folder).season
            recompute(season.pk)
        return reader.get(
            f"/api/v1/stocks/{season.stock.code}/seasons/{season.year}/{route}/"
        ).json()

    return get


@pytest.fixture
def river(document, tmp_path):
    return lambda **files: document(write_folder(tmp_path / "own", toml=CAMP, **files))


@pytest.fixture
def table(tmp_path):
    def write(text):
        (tmp_path / "table.csv").write_text(text)
        return tmp_path / "table.csv"

    return write
