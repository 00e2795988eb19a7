"""What the writer and the readers of a results file agree on. docs/results.md describes it."""

FORMAT = 1
HEADER = (
    "method,problem,n,start,status,iter,fval,gval,cpu,residual,objective,message,reconstruction,key"
)
CASE = ["problem", "n", "start"]
RUN = ["method", *CASE]
COSTS = ["iter", "fval", "gval", "cpu"]
OUTCOMES = ["residual", "objective"]  # measured at the end, and never ranked
STATUSES = ["solved", "stalled", "diverged", "max_iter", "max_fval", "timeout", "error"]
