"""The addresses under a season's pages."""

from django.urls import path

from escapement.methods.mark_recapture import bayesian_views
from escapement.postseason import stock_views, views

urlpatterns = [
    *(
        path(
            f"postseason/{name}/".replace("postseason/postseason", "postseason"),
            views.page,
            {"name": name},
            name=name,
        )
        for name in views.PAGES
    ),
    path("postseason/bayesian/", bayesian_views.bayesian, name="bayesian"),
    path("postseason/choices/", views.choices, name="choices"),
    path("postseason/adopt/", views.adopt, name="adopt"),
    path("postseason/end/", views.end_season, name="end-season"),
    path("postseason/conversion/", views.use_conversion, name="use-conversion"),
    path("postseason/report/", views.report, name="report"),
    path("stock/", stock_views.history, name="history"),
    path("stock/planning/", stock_views.planning, name="planning"),
]
