"""The addresses under a season's pages."""

from django.urls import path
from django.utils.module_loading import import_string

from escapement.methods.register import METHODS
from escapement.postseason import stock_views, views
from escapement.postseason.contents import PAGES

_VIEWS = {view: view.rpartition(".")[2] for one in METHODS for view in one.pages.values()}
urlpatterns = [
    path("postseason/", views.page, {"name": "postseason"}, name="postseason"),
    *(path(f"postseason/{n}/", views.page, {"name": n}, name=n) for n in list(PAGES)[1:]),
    *(path(f"postseason/{name}/", import_string(view), name=name) for view, name in _VIEWS.items()),
    path("postseason/choices/", views.choices, name="choices"),
    path("postseason/adopt/", views.adopt, name="adopt"),
    path("postseason/end/", views.end_season, name="end-season"),
    path("postseason/conversion/", views.use_conversion, name="use-conversion"),
    path("postseason/report/", views.report, name="report"),
    path("stock/", stock_views.history, name="history"),
    path("stock/planning/", stock_views.planning, name="planning"),
]
