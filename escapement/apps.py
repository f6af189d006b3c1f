from django.apps import AppConfig


class EscapementConfig(AppConfig):
    name = "escapement"

    def ready(self) -> None:
        from escapement.fits.services import fit_queued
        from escapement.pipeline import background
        from fieldforms.importing.services.jobs import import_queued
        from fieldforms.sheets.services.log import season_changed

        season_changed.connect(background.season_changed)
        import_queued.connect(background.import_queued)
        fit_queued.connect(background.fit_queued)
