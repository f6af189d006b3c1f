"""The addresses of a season's settings."""

from django.urls import path

from escapement.methods.settings_pages import edit

urlpatterns = [
    path("settings/", edit, name="settings"),
    path("settings/treaty/", edit, {"name": "treaty-settings"}, name="treaty-settings"),
    path("settings/analysis/", edit, {"name": "analysis-settings"}, name="analysis-settings"),
]
