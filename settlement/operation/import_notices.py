"""What an import that is accepted still lacks. What is left out counts for nothing, so it is said."""

from collections.abc import Iterator, Sequence
from datetime import timedelta

import numpy as np
from django.utils.translation import gettext_noop

from market.wording import message
from settlement.operation import contracts, predispatch
from settlement.operation.predispatch import Revision, some_of, spans
from tables.hourly import MISSING, PERIODS, Hourly
from tables.messages import Message

DAY = timedelta(days=1)


def of(revisions: Sequence[Revision]) -> Iterator[Message]:
    lines = {revision.day: revision.after.flows.keys for revision in revisions}
    eves = predispatch.in_force({day - DAY for day in lines} - lines.keys())
    lines |= {day: predispatch.table_in(version.flows).keys for day, version in eves.items()}
    for revision in revisions:
        yield from _of_the_day(revision)
        day = revision.day
        if lines[day] and (absent := set(lines.get(day - DAY, ())) - set(lines[day])):
            text = gettext_noop(
                "%(day)s: lines %(lines)s had flows the day before and have none, so they earn nothing."
            )
            yield message(text, day=day, lines=some_of(absent))


def _of_the_day(revision: Revision) -> Iterator[Message]:
    day, after = revision.day, revision.after
    for table, text in (
        (after.prices, gettext_noop("%(day)s: periods %(periods)s have no prices yet.")),
        (after.flows, gettext_noop("%(day)s: periods %(periods)s have no flows yet.")),
    ):
        if table.periods.sum() < PERIODS:
            yield message(text, day=day, periods=spans(~table.periods))
    for name, before in revision.before.tables.items():
        still_there = Hourly(before.columns, before.keys, after.tables[name].of(before.keys)).present
        dropped = (before.present & ~still_there & after.tables[name].periods[:, None]).any(axis=0)
        if dropped.any():
            text = gettext_noop("%(day)s: the redispatch leaves out %(codes)s, which the last version had.")
            yield message(text, day=day, codes=some_of(before.keys[at] for at in np.flatnonzero(dropped)))
    registered = sorted(contracts.backing_mw(day))
    if unregistered := after.contracts.index.keys() - set(registered):
        text = gettext_noop("%(day)s: contracts %(codes)s are not registered as firm, and are not counted.")
        yield message(text, day=day, codes=some_of(unregistered))
    undeclared = (after.contracts.of(registered)[0] == MISSING) & after.flows.periods[:, None]
    if undeclared.any():
        text = gettext_noop(
            "%(day)s: contracts %(codes)s give no energy in some of periods %(periods)s. There, each one's "
            "DF earns or pays rent on all its MW."
        )
        codes = some_of(registered[at] for at in np.flatnonzero(undeclared.any(axis=0)))
        yield message(text, day=day, codes=codes, periods=spans(np.asarray(undeclared.any(axis=1))))
    if revision.changes_limits:
        yield message(
            gettext_noop("%(day)s: the capacities between areas have changed, and the new ones apply."),
            day=day,
        )
