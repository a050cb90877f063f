from django.conf import settings
from django.http import HttpRequest, HttpResponse
from django.views import i18n
from django.views.decorators.http import require_POST

from market.access import public
from market.models import User


@public
@require_POST
def switch_language(request: HttpRequest) -> HttpResponse:
    """Switch the pages and, for someone signed in, their e-mails."""
    language = request.POST.get("language")
    if isinstance(request.user, User) and language in dict(settings.LANGUAGES):
        User.objects.filter(pk=request.user.pk).update(language=language)
    return i18n.set_language(request)
