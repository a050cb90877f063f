from django.db import models

from market.models.records import Job


class JobPart(models.Model):
    """A piece of a job that any worker may compute. It is deleted when the job ends."""

    job = models.ForeignKey(Job, models.CASCADE, related_name="parts")
    kind = models.CharField(max_length=60)
    key = models.CharField(max_length=60)
    # JSON kept as text: PostgreSQL's own type would rewrite numbers that go into a hash.
    given = models.TextField()
    outcome = models.TextField(blank=True)
    worker = models.CharField(max_length=100, blank=True, help_text="The process that took it first.")

    class Meta:
        ordering = ["pk"]
        constraints = [models.UniqueConstraint(name="one_part_per_key", fields=["job", "kind", "key"])]

    def __str__(self) -> str:
        return f"{self.kind} {self.key}"
