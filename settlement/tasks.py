from settlement.operation import imports, settling  # noqa: F401 (they register their job handlers)
