"""The addresses under a stock's pages."""

from django.urls import path

from escapement.production.views import forecast as forecast_views
from escapement.production.views import goal as goal_views
from escapement.production.views import life_cycle as views

urlpatterns = [
    path("tagging/", views.tagging, name="tagging"),
    path("tagging/plan/", views.tagging_plan, name="tagging-plan"),
    path("smolt/", views.smolt, name="smolt"),
    path("harvest/", views.harvest, name="harvest"),
    path("broods/", views.broods, name="broods"),
    path("goal/", goal_views.goal, name="goal"),
    path("goal/<int:number>/", goal_views.adopted_goal, name="adopted-goal"),
    path("forecast/", forecast_views.forecast, name="forecast"),
    path("report/", views.report, name="production-report"),
]
