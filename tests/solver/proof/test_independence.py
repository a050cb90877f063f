import ast
from pathlib import Path

import solver.proof

SHARED_WITH_THE_CLEARING = {"solver.case", "solver.codec", "solver.result", "tables.messages"}
FROM_SCIPY = {"scipy", "scipy.sparse.csgraph", "scipy.sparse.linalg"}


def test_the_checker_imports_only_the_dataclasses_and_linear_algebra():
    imported = set()
    for path in Path(solver.proof.__file__).parent.glob("*.py"):
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            if isinstance(node, ast.ImportFrom):
                imported.add(node.module)
            elif isinstance(node, ast.Import):
                imported.update(alias.name for alias in node.names)
    watched = {
        name for name in imported if name.startswith(("solver", "tables", "scipy", "cvxpy", "highspy"))
    }
    assert {
        name for name in watched if not name.startswith("solver.proof")
    } == SHARED_WITH_THE_CLEARING | FROM_SCIPY
