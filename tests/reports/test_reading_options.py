"""The reading options and filters, through a command that prints what it is given."""

import click
import pytest
from click.testing import CliRunner

from nse_bench.cli.inputs import results_input
from nse_bench.errors import InputError

RESULTS = """method,problem,n,start,status,iter
A,s/P1,1000,0.1,solved,1
"b[k=1,r=2]",s/P1,1000,0.1,stalled,2
"x,y",s/P1,1000,0.1,solved,3
A,s/P2,10000,standard,solved,4
"b[k=1,r=2]",s/P2,10000,standard,solved,5
A,t/P3,10000,-1,solved,6
"""


@click.command()
@click.option("--metric", multiple=True)
@results_input
def solved_iterations(results, sources, metric):
    click.echo("".join(f"{cost:g}" for cost in results["iter"][results["solved"]]))


@pytest.fixture
def run(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "results.csv").write_text(RESULTS)
    (tmp_path / "matrix.txt").write_text("5 NaN\n6 7\n")
    (tmp_path / "few").write_text("s/p2\n\nt/P3\n")
    runner = CliRunner()
    return lambda line: runner.invoke(solved_iterations, line.split(), catch_exceptions=False)


@pytest.mark.parametrize(
    ("options", "kept"),
    [
        ("", "13456"),
        ("--success solved,Stalled", "123456"),
        ("--methods B[k=1,r=2],a", "5146"),
        ("--methods x,y,b*", "35"),
        ("--problems s/*", "1345"),
        ("--problems p3,S/P1", "136"),
        ("--subset few", "456"),
        ("--dimensions 1e4", "456"),
        ("--starts -1.0,STANDARD", "456"),
        ("--where n=1e3 --where method=a", "1"),
    ],
)
def test_filters(run, options, kept):
    assert run(f"results.csv {options}").stdout.strip() == kept


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ("--methods AA", "Did you mean 'A'"),
        ("--problems s/P9", "unknown problem"),
        ("--dimensions 1,000", "without commas"),
        ("--dimensions 7", "1000, 10000"),
        ("--dimensions 1000 --starts -1", "no case passes"),
        ("--subset matrix.txt", "names no problem"),
        ("--where statu=solved", "Did you mean 'status'"),
        ("--columns metod=iter", "Did you mean 'method'"),
    ],
)
def test_bad_options(run, options, message):
    with pytest.raises(InputError, match=message):
        run(f"results.csv {options}")


def test_a_pair_needs_an_equals_sign(run):
    assert "NAME=VALUE" in run("results.csv --where n").stderr


def test_cases_lost_with_other_methods_are_reported(run, caplog):
    run("results.csv --methods x,y")
    assert "leaves out 2 case" in caplog.text


@pytest.mark.parametrize("option", ["--metric", "--fields"])
def test_a_matrix_takes_the_name_that_is_asked_for(run, option):
    assert run(f"matrix.txt {option} iter --names A,B").stdout.strip() == "567"
