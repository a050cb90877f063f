from settlement import tasks
from settlement.operation import imports, settling


def test_a_worker_loads_the_modules_that_register_the_job_handlers():
    assert (tasks.imports, tasks.settling) == (imports, settling)
