# Ivanov et al. (2019), Example 5.1. docs/ivanov2019.md says what reproduces.
methods: [magd, hmagd, msm, hmsm, hsm]
problems:
  - andrei/extended-penalty
  - andrei/perturbed-quadratic
  - andrei/raydan-2
  - andrei/diagonal-3
  - andrei/generalized-tridiagonal-1
  - andrei/extended-tridiagonal-1
  - andrei/extended-tet
  - andrei/diagonal-4
  - andrei/diagonal-5
  - andrei/extended-himmelblau
  - andrei/perturbed-quadratic-diagonal
  - andrei/quadratic-qf1
  - andrei/extended-quadratic-penalty-qp1
  - andrei/extended-quadratic-penalty-qp2
  - andrei/quadratic-qf2
  - andrei/extended-quadratic-exponential-ep1
  - andrei/extended-tridiagonal-2
  - andrei/arwhead
  - andrei/almost-perturbed-quadratic
  - andrei/liarwhd
  - andrei/engval1
  - andrei/quartc
  - andrei/diagonal-6
  - andrei/generalized-quartic
  - andrei/diagonal-7
  - andrei/diagonal-8
  - andrei/full-hessian-fh3
  - andrei/diagonal-9
dimensions: [100, 200, 300, 500, 1000, 2000, 3000, 5000, 7000, 8000, 10000, 15000]
stop:
  rule: ivanov2019
  tol: 1e-6
  max_iter: 3_000_000  # the paper states none, but a run can fail to stop
nonfinite: matlab

paper:
  citation: >-
    Ivanov, Stanimirović, Milovanović, Djordjević and Brajević, Optimization Methods and Software
    (2019), Example 5.1
  notes:
    - >-
      The paper counts every run as a success, but many end without meeting the gradient test.
      Its figures and tables are made both as it counted them and for solved runs only.
  totals: true
  counts_unsolved: true
  figures:
    - {name: figure1-left, metric: iter}
    - {name: figure1-right, metric: fval}
    - {name: figure2, metric: cpu}
  tables:
    - {name: table1, metrics: iter}
    - {name: table2, metrics: fval}
    - {name: table3, metrics: cpu}
  counts:
    - name: published
      title: Tables 1 and 2
      file: published/ivanov2019-5.1.csv
      must_match: &safe [andrei/diagonal-4, andrei/quartc, andrei/generalized-quartic, andrei/extended-himmelblau]
      band: 0.05
      reasons:
        andrei/extended-quadratic-penalty-qp2: >-
          One HMAGD run, n = 500, takes some 355,000 iterations here, and about as many in a separate
          implementation. The other eleven sum to within 1% of the published total.
        andrei/arwhead: >-
          Its two sums cancel, so near the minimum f is rounding noise and often exactly 0. A search
          can then run some 3,000 trials. No arithmetic that we tried gives the paper's counts.
        "*": >-
          Most likely rounding. Late steps rest on differences of f that are mostly noise, so counts
          move with the order of a sum; `nse-bench audit` shows how far.
  shares:
    - metric: iter
      published: {msm: 75.0, magd: 25.0, hmagd: 3.6, hmsm: 0, hsm: 0}
      band: 5
      reason: &close Several functions are near ties, and rounding decides who wins them.
    - metric: fval
      published: {msm: 75.0, magd: 10.7, hmagd: 3.6, hmsm: 7.1, hsm: 3.6}
      band: 5
      reason: *close
    - metric: cpu
      published: {msm: 78.6, magd: 10.7, hmagd: 0, hmsm: 10.7, hsm: 3.6}
  claims:
    - {text: MSM leads on iterations, metric: iter, leaders: msm, rivals: [magd, hmagd, hmsm, hsm]}
    - {text: MSM leads on evaluations, metric: fval, leaders: msm, rivals: [magd, hmagd, hmsm, hsm]}
    - {text: MSM leads on CPU time, metric: cpu, leaders: msm, rivals: [magd, hmagd, hmsm, hsm]}
    - {text: MAGD beats HMAGD on evaluations, metric: fval, leaders: magd, rivals: hmagd}
    - {text: HSM beats MAGD on evaluations, metric: fval, leaders: hsm, rivals: magd}
    - {text: HMSM beats MAGD on evaluations, metric: fval, leaders: hmsm, rivals: magd}
  pinned: pinned/ivanov2019-5.1.csv
  quick: {problems: *safe}
