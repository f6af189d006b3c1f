"""Routes under /api/v1/stocks/{stock}/seasons/{year}/."""

from django.urls import path

from fieldforms.checks import api as findings
from fieldforms.importing import api as imports
from fieldforms.seasons import api as lists
from fieldforms.sheets.api import changes, corrections, entry, records, sheets

urlpatterns = [
    path("", lists.SeasonDetailView.as_view()),
    path("sites/", lists.SitesView.as_view()),
    path("changes/", changes.ChangesView.as_view()),
    path("imports/", imports.ImportsView.as_view()),
    path("imports/<int:number>/", imports.ImportView.as_view()),
    path("imports/<int:number>/undo/", imports.UndoView.as_view()),
    path("paste/", entry.PasteView.as_view()),
    path("sheets/", sheets.SheetsView.as_view()),
    path("sheets/<uuid:sheet>/", corrections.SheetView.as_view()),
    path("sheets/<uuid:sheet>/rows/", corrections.SheetRowsView.as_view()),
    path("sheets/<uuid:sheet>/amend/", sheets.AmendView.as_view()),
    path("records/<str:form>/", records.RecordsView.as_view(), name="api-records"),
    path("records/<str:form>/<uuid:row>/", corrections.RowView.as_view()),
    path("changes/<int:change>/revert/", corrections.RevertView.as_view()),
    path("findings/", findings.FindingsView.as_view()),
    path("kit/", entry.KitView.as_view()),
]
