# Song and Liu (2024). docs/song2024.md says what reproduces.
methods: [smcg, httcgp, pdy, mprpa, pcg]
problems: [song2024/P*]
dimensions: [1000, 5000, 10000, 50000]
initial_points: [0.1, 0.2, 0.5, 1.2, 1.5, 2]
stop: {tol: 1e-5, max_iter: 10000}
nonfinite: matlab

paper:
  citation: Song and Liu, Axioms 13, 170 (2024)
  notes:
    - >-
      Table 1 does not reproduce as printed. It does when its rows are matched to other problems,
      two of its columns are swapped back, and the stop at the trial point is left out.
  figures:
    - {name: figure1, metric: iter}
    - {name: figure2, metric: fval}
    - {name: figure3, metric: cpu}
  tables:
    - {name: table1, metrics: [iter, fval], dimensions: 10000}
  counts:
    - {name: published, title: Table 1, file: published/song2024.csv}
  shares:
    - {metric: fval, published: {smcg: 78}, band: 1}
  claims:
    - {text: SMCG leads on iterations, metric: iter, leaders: smcg, rivals: &rest [httcgp, pdy, mprpa, pcg], quick: true}
    - {text: SMCG leads on evaluations, metric: fval, leaders: smcg, rivals: *rest, quick: true}
    - {text: No rival wins 10% on evaluations, metric: fval, leaders: smcg, rivals: *rest, below: 10}
    - {text: SMCG leads on CPU time, metric: cpu, leaders: smcg, rivals: *rest}
  pinned: pinned/song2024.csv
  quick: {dimensions: 10000}
