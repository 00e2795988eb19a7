# Muangchoo (2021). docs/muangchoo2021.md says what reproduces.
methods: [ehsmr, ermil, pdy]
problems: [muangchoo2021/*]
dimensions: [1000, 5000, 10000, 50000, 100000]
initial_points: [0.1, 0.2, 0.5, 1.2, 1.5, 2, random]
stop: {tol: 1e-6, max_iter: 1000}  # the paper states no limit
seed: 0

paper:
  citation: Muangchoo, Malaysian Journal of Science 40(3) (2021)
  notes:
    - The paper prints six percentages and no counts. The percentages do not reproduce.
  figures:
    - {name: figure1, metric: iter}
    - {name: figure2, metric: fval}
    - {name: figure3, metric: cpu}
  counts:
    - name: independent
      title: Runs of a separate implementation (not published)
      file: independent/muangchoo2021.csv
  shares:
    - metric: iter
      published: {ehsmr: 69, ermil: 41, pdy: 21}
      reason: &omitted >-
        The paper omits EHSMR's constant c, all of ERMIL's parameters, the iteration limit and its
        random start. None of 20 settings tried comes within 15 points of all six figures.
    - metric: fval
      published: {ehsmr: 63, ermil: 40, pdy: 20}
      reason: *omitted
  claims:
    - {text: EHSMR wins most often on iterations, metric: iter, leaders: ehsmr, rivals: [ermil, pdy], quick: true}
    - text: EHSMR wins most often on evaluations
      metric: fval
      leaders: ehsmr
      rivals: [ermil, pdy]
      reason: The lead on evaluations depends on c, which the paper omits. It is clear at c = 0.1.
    - {text: EHSMR wins most often on CPU time, metric: cpu, leaders: ehsmr, rivals: [ermil, pdy]}
  pinned: pinned/muangchoo2021.csv
  quick: {dimensions: 1000}
