# Ivanov et al. (2019), Example 5.3. docs/ivanov2019.md says what reproduces.
methods: [msm, sm]
problems:
  - andrei/extended-penalty
  - andrei/perturbed-quadratic
  - andrei/raydan-2
  - andrei/diagonal-2
  - andrei/diagonal-3
  - andrei/generalized-tridiagonal-1
  - andrei/extended-tridiagonal-1
  - andrei/extended-tet
  - andrei/diagonal-4
  - andrei/diagonal-5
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
  - andrei/cosine
  - andrei/generalized-quartic
  - andrei/diagonal-7
  - andrei/diagonal-8
  - andrei/full-hessian-fh3
  - andrei/himmelh
  - andrei/extended-rosenbrock
dimensions: [1000, 2000, 3000, 5000, 7000, 8000, 10000, 15000, 20000, 30000, 50000]
stop:
  rule: ivanov2019
  tol: 1e-6
  max_iter: 1_000_000  # the paper states none, but a run can fail to stop
nonfinite: matlab

paper:
  citation: >-
    Ivanov, Stanimirović, Milovanović, Djordjević and Brajević, Optimization Methods and Software
    (2019), Example 5.3
  notes:
    - >-
      The paper counts every run as a success, but many end without meeting the gradient test.
      Its figures and tables are made both as it counted them and for solved runs only.
  totals: true
  counts_unsolved: true
  figures:
    - {name: figure5-left, metric: iter}
    - {name: figure5-right, metric: fval}
    - {name: figure6, metric: cpu}
  tables:
    - {name: table9, metrics: [iter, fval, cpu]}
  counts:
    - name: published
      title: Table 9
      file: published/ivanov2019-5.3.csv
      must_match: &safe [andrei/diagonal-4, andrei/quartc, andrei/generalized-quartic]
      band: 0.05
      reasons:
        andrei/extended-rosenbrock: >-
          The paper's row comes from a faulty function that overflows in five steps. Ours is
          Rosenbrock's.
        andrei/diagonal-2: >-
          Several runs blow up and then stall, and rounding decides which. This is also the least
          well confirmed of the definitions.
        andrei/arwhead: >-
          Its two sums cancel, so near the minimum f is rounding noise and often exactly 0. A search
          can then run some 3,000 trials. No arithmetic that we tried gives the paper's counts.
        "*": >-
          Most likely rounding. Late steps rest on differences of f that are mostly noise, so counts
          move with the order of a sum; `nse-bench audit` shows how far.
  claims:
    - {text: MSM leads on iterations, metric: iter, leaders: msm, rivals: sm}
    - {text: MSM leads on evaluations, metric: fval, leaders: msm, rivals: sm}
    - {text: MSM leads on CPU time, metric: cpu, leaders: msm, rivals: sm}
  pinned: pinned/ivanov2019-5.3.csv
  quick: {problems: *safe}
