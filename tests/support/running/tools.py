"""What a test needs beyond Python, and what happens where it is absent."""

import os

import pytest

from tests.support.running.processes import ROOT


def needed(found, message):
    if not found:
        (pytest.fail if os.environ.get("TESTS_NEED_EVERY_TOOL") else pytest.skip)(message)
    return found


def outside(path):
    """Other people's data, which may not be copied into the project."""
    found = ROOT.parent / "shared" / "outside" / path
    if not found.exists():
        pytest.skip(f"../shared/outside/{path} is absent: it is other people's data.")
    return found
