"""The words for the codes in a conciliation's record."""

from collections.abc import Iterable
from itertools import groupby

from django.utils.translation import gettext_lazy as _

from deviations.arithmetic import FaultRole, NetRule
from deviations.evidence import Origin
from deviations.holds import Mismatch
from deviations.periods import Hold

LABELS = {
    **dict(Origin.choices),
    **dict(Hold.choices),
    **dict(Mismatch.choices),
    FaultRole.NORMAL: _("Normal deviation"),
    FaultRole.RESPONSIBLE: _("Responsible for the fault"),
    FaultRole.AFFECTED: _("Affected by the fault"),
    NetRule.ALL_AREAS: _("The net is shared among all areas, by the size of their deviations"),
    NetRule.DEFICIT_TO_RESPONSIBLE: _("The deficit is charged to the area responsible for the fault"),
    NetRule.SURPLUS_TO_OTHERS: _(
        "The surplus is shared among the areas that are not responsible, by the size of their deviations"
    ),
}


def period_runs(periods: Iterable[int]) -> str:
    """
    >>> period_runs([0, 1, 2, 7, 22, 23])
    '0–2, 7, 22–23'
    """
    runs = (
        [period for _index, period in run]
        for _gap, run in groupby(enumerate(periods), lambda pair: pair[1] - pair[0])
    )
    return ", ".join(f"{run[0]}–{run[-1]}" if len(run) > 1 else str(run[0]) for run in runs)
