"""Why a bid won what it did in one month, in words."""

from dataclasses import dataclass

from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from market.money import written
from market.wording import translated
from solver.case import Bid
from solver.proof import RecordedCut
from solver.result import Award, BindingConstraint, MonthResult, PricePart

SAME_PRICE_USD_PER_MW = 0.01


@dataclass(frozen=True)
class Answer:
    award: Award
    sentence: str
    payment: str  # empty if it won nothing
    notes: list[str]
    parts: list[tuple[BindingConstraint, PricePart]]


def explain(*, bid: Bid, month: MonthResult, cut: RecordedCut | None = None) -> Answer:
    award = next(award for award in month.awards if award.bid == bid.bid)
    parts = [(month.binding[part.binding], part) for part in award.explanation.parts]
    sentence = _sentence(bid, award, cut)
    dearest = max(parts, key=lambda pair: pair[1].usd_per_mw, default=None)
    if dearest and dearest[1].usd_per_mw > 0:
        name = translated(dearest[0].constraint.label)
        sentence += " " + _("The limit that weighed most was “%(limit)s”.") % {"limit": name}
    return Answer(award, sentence, _payment(award), _notes(award, cut), parts)


def _sentence(bid: Bid, award: Award, cut: RecordedCut | None) -> str:
    why = award.explanation
    if why.price_to_beat_usd_per_mw is None:
        return _("The bid won nothing: no line joined its nodes in this month, so no price would have won.")
    values = {
        "won": written(cut.uncut_mw if cut else award.mw, 3),
        "asked": written(bid.mw, 3),
        "offered": written(why.offered_usd_per_mw),
        "price": written(why.price_to_beat_usd_per_mw),
    }
    if why.outcome == "full":
        text = _(
            "The bid won all its %(asked)s MW: it offered US$ %(offered)s per MW, and the price to beat "
            "was US$ %(price)s."
        )
    elif why.outcome == "partial":
        text = _(
            "The bid won %(won)s of its %(asked)s MW: at US$ %(offered)s per MW it was the last to fit, "
            "and took the room that was left."
        )
    elif values["offered"] == values["price"]:
        text = _(
            "The bid won nothing: its US$ %(offered)s per MW only matched the price to beat, and no room "
            "was left."
        )
    else:
        text = _(
            "The bid won nothing: it offered US$ %(offered)s per MW, and the price to beat was US$ %(price)s."
        )
    return text % values


def _payment(award: Award) -> str:
    if not award.mw:
        return ""
    why, each = award.explanation, award.payment_usd / award.mw
    price = why.price_to_beat_usd_per_mw or 0
    text = _("It pays US$ %(each)s for each MW won.") % {"each": written(each)}
    if abs(float(each) - price) < SAME_PRICE_USD_PER_MW:
        return text
    if why.loss_credit_usd_per_mw:
        cause = _("The credit for losses lowers a payment only for the loss MW awarded, here %(mw)s.")
        cause %= {"mw": written(award.loss_mw, 3)}
    elif price < 0 and not award.payment_usd:
        cause = _("A payment is never negative.")
    else:
        cause = _("Payments follow the pricing rule (D7.1.2), and can differ from the price to beat.")
    return f"{text} {cause}"


def _notes(award: Award, cut: RecordedCut | None) -> list[str]:
    why, notes = award.explanation, []
    if cut:
        text = _(
            "The EOR then cut the award by %(percent)s%% (D6.3): from %(before)s to %(after)s MW, and its "
            "payment from US$ %(was)s to US$ %(now)s."
        )
        power = {"before": written(cut.uncut_mw, 3), "after": written(award.mw, 3)}
        money = {"was": written(cut.uncut_payment_usd), "now": written(award.payment_usd)}
        notes.append(text % {"percent": written(cut.percent), **power, **money})
    if why.split:
        notes.append(translated(why.split))
    if why.tied_bids:
        text = ngettext(
            "It tied with %(count)s other bid, and they share the room in proportion to their MW.",
            "It tied with %(count)s other bids, and they share the room in proportion to their MW.",
            why.tied_bids,
        )
        notes.append(text % {"count": why.tied_bids})
    if why.uncapped_payment_usd is not None:
        text = _("The pricing rule gave US$ %(amount)s, so the payment was capped at the offer.")
        notes.append(text % {"amount": written(why.uncapped_payment_usd)})
    if not why.price_is_unique:
        notes.append(_("This price is not unique: other prices support the same awards equally well."))
    return notes
