"""The shapes of a run and of what it found."""

from rest_framework import serializers

from auctions.models import RightKind, Run, Tightening
from market.api.fields import Figure, Month, Mw, Price, Text, Usd
from market.api.serializers import Record

LIMIT_KINDS = ["line", "group", "export", "import", "wheeling"]
LIMIT_DIRECTIONS = ["forward", "reverse", "north_south", "south_north", "total"]


class LimitSerializer(serializers.Serializer):
    kind = serializers.ChoiceField(LIMIT_KINDS)
    element = serializers.CharField(help_text="A line, a group or an area.")
    direction = serializers.ChoiceField(LIMIT_DIRECTIONS)


class LimitChangeSerializer(LimitSerializer):
    limit_mw = Mw()
    month = Month(allow_null=True, help_text="Null for every month.")


class TighteningSerializer(Record):
    change = LimitChangeSerializer()

    class Meta:
        model = Tightening
        fields = ["change", "reason", "made_at"]


class CutSerializer(serializers.Serializer):
    month = Month()
    request = serializers.CharField(source="bid")
    percent = Figure()
    uncut_mw = Mw()
    uncut_payment_usd = Usd()


class RunSerializer(Record):
    cuts = CutSerializer(many=True)
    tightenings = TighteningSerializer(many=True)

    class Meta:
        model = Run
        fields = ["auction", "number", "call", "job", "started_at", "started_by", "snapshot_sha256"]
        fields += [
            "result_sha256",
            "is_proven",
            "ac_verdict",
            "tightenings",
            "cut_from",
            "cuts",
            "cut_reason",
        ]
        fields += ["waiver", "published_at", "published_by", "challenges_close_on"]


class AwardSerializer(serializers.Serializer):
    month = Month()
    mw = Mw()
    loss_mw = Mw()
    payment_usd = Usd()


class ClearedBidSerializer(serializers.Serializer):
    request = serializers.CharField(source="bid")
    agent = serializers.CharField()
    kind = serializers.ChoiceField(RightKind.choices)
    injection_node = serializers.CharField()
    withdrawal_node = serializers.CharField()
    mw = Mw()
    amount_usd = Usd()


class OutcomeSerializer(serializers.Serializer):
    bid = ClearedBidSerializer()
    payment_usd = Usd(help_text="For all the months.")
    months = AwardSerializer(many=True)


class ConstraintSerializer(LimitSerializer):
    name = Text(source="label")
    equation = serializers.ChoiceField(["4", "4.1", "8"])
    contingency = serializers.CharField(allow_null=True)


class PricePartSerializer(serializers.Serializer):
    constraint = ConstraintSerializer()
    use_per_mw = serializers.FloatField()
    usd_per_mw = Price()


class ExplainedAwardSerializer(AwardSerializer):
    outcome = serializers.ChoiceField(["full", "partial", "none", "split"])
    reason = serializers.CharField(help_text="Why it won what it did, in words.")
    offered_usd_per_mw = Price()
    price_to_beat_usd_per_mw = Price(allow_null=True, help_text="The sum of the four fields after it.")
    parts = PricePartSerializer(many=True)
    other_constraints_usd_per_mw = Price()
    losses_usd_per_mw = Price()
    loss_credit_usd_per_mw = Price()
    price_is_unique = serializers.BooleanField()


class ExplainedOutcomeSerializer(OutcomeSerializer):
    months = ExplainedAwardSerializer(many=True)


class RequestResultSerializer(ExplainedOutcomeSerializer):
    run = serializers.IntegerField()
    is_final = serializers.BooleanField(help_text="Until the final award, a challenge may change it.")


class WarningSerializer(serializers.Serializer):
    code = serializers.CharField()
    message = Text()


class BindingConstraintSerializer(serializers.Serializer):
    constraint = ConstraintSerializer()
    use_mw = Mw()
    existing_mw = Mw()
    limit_mw = Mw()
    shadow_price_usd_per_mw = Price()
    price_is_unique = serializers.BooleanField()


class MonthResultSerializer(serializers.Serializer):
    month = Month()
    objective_usd = Usd()
    ivdt_usd = Usd()
    loss_mw = Mw(source="losses_mw")
    binding = BindingConstraintSerializer(many=True)
    warnings = WarningSerializer(many=True)


class NodePriceSerializer(serializers.Serializer):
    node = serializers.CharField()
    pn_usd_per_mw = Price()
    pon_usd_per_mw = Price()
    price_is_unique = serializers.BooleanField()


class FlowSerializer(serializers.Serializer):
    line = serializers.CharField()
    flow_mw = Mw(help_text="Positive from the line's `from_node`.")
    loss_mw = Mw()


class DirectionSerializer(serializers.Serializer):
    from_area = serializers.CharField()
    to_area = serializers.CharField()
    month = Month()
    mw = Mw()
    ivdt_usd = Usd()


class ProofCheckSerializer(serializers.Serializer):
    code = serializers.CharField()
    name = Text()
    passed = serializers.BooleanField()
    failures = serializers.ListField(child=Text())


class ProofSerializer(serializers.Serializer):
    passed = serializers.BooleanField()
    checks = ProofCheckSerializer(many=True)
    gaps = serializers.DictField(child=serializers.FloatField(), help_text="Relative duality gaps by month.")


class FlowCheckSerializer(serializers.Serializer):
    name = serializers.CharField()
    dc_mw = Mw()
    ac_mw = Mw(allow_null=True)
    limit_mw = Mw(allow_null=True)
    overload_mw = Mw(allow_null=True)


class DeliveryCheckSerializer(serializers.Serializer):
    right = serializers.CharField()
    is_new = serializers.BooleanField()
    mw = Mw()
    injection_voltage_pu = serializers.FloatField(allow_null=True)
    withdrawal_voltage_pu = serializers.FloatField(allow_null=True)
    delivered = serializers.BooleanField(allow_null=True)


class LossCheckSerializer(serializers.Serializer):
    reference_node = serializers.CharField()
    injected_mw = Mw()
    dc_mw = Mw()
    ac_mw = Mw(allow_null=True)
    shortfall_mw = Mw(allow_null=True)


class AcVerificationSerializer(serializers.Serializer):
    month = Month()
    verdict = serializers.ChoiceField(Run.AcVerdict.choices)
    cut_percent = Figure(allow_null=True)
    conclusion = Text()
    converged = serializers.BooleanField()
    lines = FlowCheckSerializer(many=True)
    groups = FlowCheckSerializer(many=True)
    deliveries = DeliveryCheckSerializer(many=True)
    losses = LossCheckSerializer(many=True)
    violations = serializers.ListField(child=Text())
    remarks = serializers.ListField(child=Text())
    checked = serializers.ListField(child=Text())
    not_checked = serializers.ListField(child=Text())
    assumptions = serializers.ListField(child=Text())
