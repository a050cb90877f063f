import os

from django.core.wsgi import get_wsgi_application
from django.urls import reverse

os.environ.setdefault("DJANGO_SETTINGS_MODULE", "mer_portal.settings")
application = get_wsgi_application()

from mer_portal.fitness import ensure_fit_to_start  # noqa: E402

ensure_fit_to_start()
reverse("home")  # Imports every view now, so that no request waits for it.
