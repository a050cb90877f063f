"""Departures from an auction as it was called: official ones (D6.4), and private ones that bind nobody."""

from django.db import models
from django.db.models import Q
from django.urls import reverse

from auctions.models.calls import Auction
from auctions.models.outcomes import Run
from market.models import Agent, Document, Job, User


class Tightening(models.Model):
    """A limit set below the call's (D6.4). It holds in every new run until it is lifted."""

    auction = models.ForeignKey(Auction, models.PROTECT, related_name="tightenings")
    change = models.JSONField(help_text="An `auctions.limits.LimitChange`.")
    reason = models.TextField()
    made_at = models.DateTimeField()
    made_by = models.ForeignKey(User, models.PROTECT, related_name="+")
    lifted_at = models.DateTimeField(null=True)
    lifted_by = models.ForeignKey(User, models.PROTECT, null=True, related_name="+")
    runs = models.ManyToManyField(Run, related_name="tightenings")

    class Meta:
        ordering = ["pk"]
        constraints = [models.CheckConstraint(name="a_tightening_has_a_reason", condition=~Q(reason=""))]

    def __str__(self) -> str:
        return f"{self.auction} {self.pk}"


class WhatIf(models.Model):
    """An unofficial clearing of a run's snapshot with something changed."""

    run = models.ForeignKey(Run, models.PROTECT, related_name="what_ifs")
    question = models.JSONField(help_text="An `auctions.what_ifs.Question`.")
    asked_at = models.DateTimeField()
    asked_by = models.ForeignKey(User, models.PROTECT, related_name="+")
    agent = models.ForeignKey(Agent, models.PROTECT, null=True, related_name="+")
    job = models.OneToOneField(Job, models.PROTECT, null=True, related_name="+")
    result = models.ForeignKey(
        Document, models.PROTECT, null=True, related_name="+", help_text="Kept only if it is proven."
    )

    class Meta:
        ordering = ["-pk"]

    def __str__(self) -> str:
        return f"{self.run} {self.pk}"

    def get_absolute_url(self) -> str:
        return reverse("auctions:what_if", args=[self.pk])
