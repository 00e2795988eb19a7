"""What the writer and the readers of a results file agree on. docs/results.md describes it."""

FORMAT = 1
HEADER = (
    "method,problem,n,start,status,iter,fval,gval,cpu,residual,objective,message,reconstruction,key"
)
