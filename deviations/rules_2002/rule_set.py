"""The name and dates that mark everything made under the transitional rules."""

from datetime import date

from django.utils.translation import gettext_lazy as _

CODE = "RTMER-2002"
NAME = _("2002 rules")
# Its resolution names no last day: it holds until the definitive rules are approved.
IN_FORCE_FROM = date(2002, 9, 1)
# For official documents, which are in Spanish only.
NOTICE = (
    "Reglas de 2002: Reglamento Transitorio del MER (RTMER), en vigor desde el 1 de septiembre de 2002 "
    "y ya sustituido. Sirve para recalcular y comparar; no genera cobros ni pagos."
)
