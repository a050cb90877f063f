"""The words for the codes in a week's records."""

from django.utils.translation import gettext_lazy as _

from solver.rules_2002.borders import Rule
from solver.rules_2002.conciliation import Concept

# Each with its numeral of Anexo G.
CONCEPTS = {
    Concept.CONTROL_DEVIATION: _("Control deviations (1)"),
    Concept.SEVERE_FAULT: _("Severe faults (2)"),
    Concept.SALE: _("Opportunity sales (3)"),
    Concept.PURCHASE: _("Opportunity purchases (3)"),
    Concept.ASSIGNED_SALE: _("Sales cut by a transmission fault (4)"),
    Concept.ASSIGNED_PURCHASE: _("Purchases cut by a transmission fault (4)"),
    Concept.SERVICE: _("Transmission service for contracts (5, 6)"),
    Concept.TOLL: _("Income from tolls (5)"),
    Concept.CVT: _("Income from the CVT (6)"),
    Concept.FEE: _("Operator's fee (7)"),
}
RULES = {
    Rule.CONTROL: _("Control deviation, at the border's price (1)"),
    Rule.EXPORTER_FELL_SHORT: _("The faulted exporter sent less: importer's substitution price (2.i)"),
    Rule.EXPORTER_SENT_MORE: _("The faulted exporter sent more: no payment (2.ii)"),
    Rule.IMPORTER_TOOK_MORE: _("The faulted importer took more: exporter's substitution price (2.iii)"),
    Rule.IMPORTER_TOOK_LESS: _("The faulted importer took less: the border's price (2.iv)"),
}
REMARKS = {
    "no_curves": _("Periods with no CVT curves, where crossing a country costs nothing"),
    "no_fee": _("Periods with no operator's fee"),
    "not_unique": _("Periods with a price that is not unique"),
    "tied": _("Periods where another dispatch is as good"),
    "unmetered": _("Periods with no readings, whose deviations are not settled"),
    "unvalued": _("Periods with a deviation that has no price, and is left out of the amounts"),
    "not_compared": _("Periods left out of the comparison for want of a price"),
}
