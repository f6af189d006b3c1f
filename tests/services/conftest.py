import pytest
import requests

from tests.support.river import write_folder
from tests.support.running.stack import Stack


@pytest.fixture(scope="session")
def stack(tmp_path_factory):
    folder = tmp_path_factory.mktemp("stack")
    with Stack(folder / "data") as services:
        for together in (["postgres", "redis"], ["web"], ["worker", "fits", "beat"]):
            services.up(*together)
        yield services


@pytest.fixture
def river(stack, tmp_path):
    """A stock of this test's own. Gives a function that calls its season's API as a biologist."""
    code = f"river-{tmp_path.name[-20:]}".replace("_", "-")
    stack.run("load_season", write_folder(tmp_path, stock=code))
    token = stack.token(code, "biologist", code)
    season = f"/api/v1/stocks/{code}/seasons/2013/"

    def call(route, body=None, method=None):
        return stack.request(season + route, token, body, method)

    def upload(path, **fields):
        with requests.Session() as session:
            session.trust_env = False
            headers, files = (
                {"Authorization": f"Token {token}"},
                {"file": (path.name, path.read_bytes())},
            )
            response = session.post(
                f"{stack.url}{season}imports/", fields, headers=headers, files=files
            )
        assert response.status_code == 202, response.text
        return response.json()

    call.upload, call.season, call.token = upload, season, token
    return call
