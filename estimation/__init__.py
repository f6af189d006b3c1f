"""Fisheries statistics with no Django in them: plain values in, frozen dataclasses out."""

from estimation import released  # noqa: F401
