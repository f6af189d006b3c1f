"""The pages' addresses."""

from django.contrib.auth.views import LogoutView
from django.urls import path

from fieldforms.checks import views as findings
from fieldforms.files import views as data
from fieldforms.importing import views as imports
from fieldforms.people.views import accounts, agency, people, resets, tokens
from fieldforms.seasons.views import setup
from fieldforms.sheets.views import corrections, entry, fish, paper, sheets

general = [
    path("sign-in/", accounts.SignInView.as_view(), name="sign-in"),
    path("sign-in/agency/", agency.begin, name="agency"),
    path("sign-in/agency/return/", agency.come_back, name="agency-return"),
    path("sign-in/forgotten/", resets.ForgottenView.as_view(), name="forgotten"),
    path("reset/<uidb64>/<token>/", resets.ResetView.as_view(), name="reset"),
    path("password/address/", resets.address, name="address"),
    path("sign-out/", LogoutView.as_view(), name="sign-out"),
    path("password/", accounts.PasswordView.as_view(), name="password"),
    path("welcome/<uidb64>/<token>/", accounts.WelcomeView.as_view(), name="welcome"),
    path("entry/", entry.shell, name="entry"),
    path("sw.js", entry.service_worker),
    path("outbox/", entry.upload_outbox, name="outbox"),
    path("stocks/new/", setup.new_stock, name="new-stock"),
]

of_a_season = [
    path("today/", sheets.today, name="today"),
    path("sheets/", sheets.sheet_list, name="sheets"),
    path("sheets/<uuid:sheet>/", sheets.sheet_page, name="sheet"),
    path("sheets/<uuid:sheet>/review/", corrections.review, name="review"),
    path("sheets/<uuid:sheet>/correct/", corrections.heading, name="correct-sheet"),
    path("sheets/<uuid:sheet>/add/", corrections.add_row, name="add-row"),
    path("sheets/<uuid:sheet>/paper/", paper.filled, name="filled-paper"),
    path("changes/<int:change>/revert/", corrections.revert, name="revert"),
    path("paper/<str:form>/", paper.blank, name="blank-paper"),
    path("fish/", fish.search, name="fish"),
    path("rows/<str:form>/<uuid:row>/", fish.row_page, name="row"),
    path("rows/<str:form>/<uuid:row>/correct/", corrections.row, name="correct-row"),
    path("findings/", findings.queue, name="findings"),
    path("findings/<int:finding>/", findings.resolve, name="resolve"),
    path("data/", data.data_page, name="data"),
    path("data/season.zip", data.season_zip, name="season-zip"),
    path("data/templates/<str:form>.xlsx", data.template, name="template"),
    path("data/tokens/", tokens.tokens, name="tokens"),
    path("data/imports/", imports.import_list, name="imports"),
    path("data/imports/<int:number>/", imports.import_page, name="import"),
    path("data/imports/<int:number>/original/", imports.original, name="original"),
    path("settings/timing/", setup.timing, name="timing"),
    path("settings/people/", people.people, name="people"),
    path("settings/lock/", setup.lock, name="lock"),
    path("settings/copy/", setup.copy, name="copy"),
]
