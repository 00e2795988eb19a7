"""The column names and status words that need no option."""

import re
import unicodedata

from nse_bench.results_format import COSTS, OUTCOMES


def _words(text: str) -> frozenset[str]:
    return frozenset(text.split())


MEASURES = [*COSTS, *OUTCOMES]
TEXT = ["message", "key"]  # never numbers, whatever they look like

# Names as `plain` spells them. Those after | count only when no other column has the role.
_NAMES = {
    "method": "method methods methodname solver solvers solvername algorithm algo alg algname",
    "problem": "problem problems problemname prob pname instance testproblem testfunction "
    "| name function func case test id no",
    "n": "n dim dims dimension dimensions nvar nvars | size",
    "start": "start x0 initialpoint initialpoints initialguess startingpoint startpoint | init ip",
    "status": "status exit exitflag exitcode exitstatus flag retcode termination | result outcome",
    "solved": "solved success successful succeeded converged found ok",
    "iter": "iter iters iteration iterations niter nit ni noi itr numiter",
    "fval": "fval fvals feval fevals nfev nfeval nfe nf nof fe nevalobj funccount evaluations "
    "evals functionevaluations",
    "gval": "gval gvals geval gevals ngev njev ng nevalgrad gradientevaluations",
    "cpu": "cpu cputime tcpu time runtime elapsed elapsedtime seconds",
    "residual": "residual | norm",
    "objective": "objective",
    "message": "message",
    "reconstruction": "reconstruction",
}
ROLES = list(_NAMES)
_ROLE = {name: role for role, names in _NAMES.items() for name in _words(names) - {"|"}}
WEAK_NAMES = [name for names in _NAMES.values() for name in names.partition("|")[2].split()]

YES, NO = _words("true yes y wahr vrai"), _words("false no n falsch faux")
SUCCESSES = _words("solved c converged success successful succeeded ok optimal firstorder")
FAILURES = _words(
    "stalled diverged maxiter maxfval timeout error d f fail failed failure unsolved "
    "notconverged maxiters maxit maxeval maxtime infeasible unbounded proxunbounded negpred "
    "notdesc exception user unknown"
)
_NO_VALUE = FAILURES | _words("nan na inf infinity null none missing dnf nc")


def plain(text: str) -> str:
    """Letters and digits only, in lower case, so that `Max_Iter` is `maxiter`."""
    return re.sub(r"[\W_]", "", unicodedata.normalize("NFKC", text).casefold())


def role_of(name: str) -> str | None:
    """What a column with this name holds. Other units than seconds keep a time unrecognised."""
    return _ROLE.get(plain(re.sub(r"(?i)[ _(\[/]+(s|secs?|seconds)[)\]]?$", "", name)))


def is_mark(cell: str) -> bool:
    """Whether a cell says that there is no number: NaN, F, fail, a dash or a star."""
    return plain(cell) in _NO_VALUE or bool(re.fullmatch(r"'?[-–—−*∞†×]+", cell))
