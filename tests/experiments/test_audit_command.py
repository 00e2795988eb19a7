from pathlib import Path

from runs import rows, write


def test_a_stable_and_a_sensitive_function_and_a_copy(cli):
    write(
        "c.yaml",
        """
        methods: [msm, {name: msm, label: copy}]
        problems: [andrei/quartc, andrei/extended-tridiagonal-2]
        dimensions: [1000, 2000]
        stop: {tol: 1e-6, rule: ivanov2019}
        """,
    )
    result = cli("audit", "c.yaml", "--reruns", 3, "-j", 1)
    assert result.exit_code == 0
    lines = result.stdout.splitlines()
    assert any("andrei/quartc" in line and "stable" in line.lower() for line in lines)
    assert any("tridiagonal-2" in line and "sensitive" in line for line in lines)
    assert "draw" in result.stdout and "robust" not in result.stdout.split("In plain words")[1]
    moved = rows("results/c/audit/moved.csv")
    assert {row["problem"] for row in moved} == {"andrei/extended-tridiagonal-2"}
    assert Path("results/c/audit/fval.png").exists()

    again = cli("audit", "c.yaml", "--reruns", 3)
    assert again.stderr.count("8 reused, 0 to run") == 4
    assert again.stdout == result.stdout
