from django import template

from deviations.arithmetic import NUMERALS
from deviations.labels import LABELS, period_runs

register = template.Library()
register.filter("label", lambda code: LABELS.get(code, "—"))
register.filter("numeral", lambda role: NUMERALS[role])
register.filter("runs", period_runs)
