import pytest
from django.core.files.uploadedfile import SimpleUploadedFile

from tests.support.river import API


@pytest.fixture
def imported(biologist):
    """Imports text by API. Gives the report, with the import's `id`, or the refusal."""

    def post(text, form="asl", client=biologist, status=201, **options):
        file = SimpleUploadedFile("book.csv", text.encode() if isinstance(text, str) else text)
        response = client.post(f"{API}imports/", {"file": file, "form": form, **options})
        body = response.json()
        assert response.status_code == status, body
        return body | body.get("report", {})

    return post
