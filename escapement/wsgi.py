"""The entry point for gunicorn and waitress."""

import gc
import os

from django.core.wsgi import get_wsgi_application
from django.urls import reverse

from escapement.preload import preload

os.environ.setdefault("DJANGO_SETTINGS_MODULE", "escapement.settings")
application = get_wsgi_application()
reverse("home")  # loads every view now, and not on the first request
preload()
gc.freeze()
