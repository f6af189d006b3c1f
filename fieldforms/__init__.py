"""What was observed: stocks, seasons, sites, roles, the forms, their checks and upload."""

import estimation.released  # noqa: F401
