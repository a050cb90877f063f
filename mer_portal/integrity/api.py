"""The check of the records, for a program that keeps checkpoints."""

from typing import Any

from rest_framework import serializers

from market.access import SignedInRequest
from market.api.endpoints import Endpoints
from market.api.serializers import Body
from market.errors import RuleError
from market.models import OVERSIGHT
from mer_portal.integrity import checkpoints, checks
from mer_portal.integrity.views import SECONDS_FOR_A_PAGE

api = Endpoints("Register")


class EarlierCheckpointSerializer(Body):
    checkpoint = serializers.CharField(required=False, max_length=400, help_text="From an earlier answer.")

    def validate_checkpoint(self, text: str) -> checkpoints.Checkpoint:
        try:
            return checkpoints.parse(text)
        except RuleError as error:
            raise serializers.ValidationError(error.messages) from None


class FindingSerializer(serializers.Serializer):
    subject = serializers.CharField()
    checked = serializers.IntegerField()
    skipped = serializers.IntegerField(help_text="Older files left unread for lack of time.")
    problems = serializers.ListField(child=serializers.CharField())


class RecordsCheckSerializer(serializers.Serializer):
    is_sound = serializers.BooleanField()
    findings = FindingSerializer(many=True)
    checkpoint = serializers.CharField(allow_null=True, help_text="Keep it for next time. Null unless sound.")


@api.calculates("records/verify/", EarlierCheckpointSerializer, RecordsCheckSerializer, roles=OVERSIGHT)
def verify_records(
    request: SignedInRequest, checkpoint: checkpoints.Checkpoint | None = None
) -> dict[str, Any]:
    """Check the hashes of the audit trail, the ledger, the receipts, the bid books and the documents."""
    current = checkpoints.current()
    findings = checks.verify(earlier=checkpoint, seconds=SECONDS_FOR_A_PAGE)
    is_sound = not any(finding.problems for finding in findings)
    return {"is_sound": is_sound, "findings": findings, "checkpoint": current if is_sound else None}
