# Stanimirović et al. (2023). docs/stanimirovic2023.md says what reproduces.
methods: [igdn29, igdn34, addn, adssn, tadssn, emfd, emfd-lagged]
problems: [stanimirovic2023/*]
dimensions: [1000, 5000, 10000, 50000, 100000]
initial_points: [stanimirovic2023/*]
stop: {tol: 1e-4, max_iter: 1000}

paper:
  citation: Stanimirović et al., Algorithms 16(2), 64 (2023)
  notes:
    - >-
      This paper's tables do not fully reproduce. Both depend on EMFD, whose definition could not
      be obtained: emfd and emfd-lagged are reconstructions.
  figures:
    - {name: figure1, metric: iter, methods: &igdn [igdn29, igdn34, emfd]}
    - {name: figure2, metric: fval, methods: *igdn}
    - {name: figure3, metric: cpu, methods: *igdn}
    - {name: figure4, metric: iter, methods: &adssn [adssn, tadssn, emfd]}
    - {name: figure5, metric: fval, methods: *adssn}
    - {name: figure6, metric: cpu, methods: *adssn}
  counts:
    - name: independent
      title: Runs of a separate NumPy implementation (not published)
      file: independent/stanimirovic2023.csv
  wins:
    - name: table1
      title: Table 1
      methods: *igdn
      columns:  # a variant that ties with EMFD alone gets the case
        (29): [igdn29, igdn29 = emfd]
        (34): [igdn34, igdn34 = emfd]
        (29) = (34): igdn29 = igdn34
        (29) = (34) = EMFD: igdn29 = igdn34 = emfd
        EMFD†: emfd
        IGDN total: [igdn29, igdn29 = emfd, igdn34, igdn34 = emfd, igdn29 = igdn34]
      published: &table1
        iter: [52, 32, 181, 23, 72, 265]
        fval: [52, 33, 180, 24, 71, 265]
        cpu: [214, 141, 0, 0, 5, 355]
      band: 5
      reason: The paper's EMFD is unknown, and it does not say how it counts evaluations or failures.
    - name: table1-lagged
      title: Table 1, with the other reconstruction
      methods: [igdn29, igdn34, emfd-lagged]
      columns:
        (29): [igdn29, igdn29 = emfd-lagged]
        (34): [igdn34, igdn34 = emfd-lagged]
        (29) = (34): igdn29 = igdn34
        (29) = (34) = EMFD: igdn29 = igdn34 = emfd-lagged
        EMFD†: emfd-lagged
        IGDN total: [igdn29, igdn29 = emfd-lagged, igdn34, igdn34 = emfd-lagged, igdn29 = igdn34]
      published: *table1
      band: 5
      reason: emfd-lagged was picked among 60 readings for its fit to the iter row, so that row is no evidence.
    - name: table2
      title: Table 2
      methods: [adssn, emfd]
      columns: {ADSSN: adssn, EMFD†: emfd, ADSSN = EMFD: adssn = emfd}
      published: &table2
        iter: [282, 55, 23]
        fval: [281, 56, 23]
        cpu: [359, 1, 0]
      band: 5
      reason: With its two line searches, Algorithm 3 is slow; the paper may have run Algorithm 4.
    - name: table2-tadssn
      title: Table 2, with Algorithm 4, which the paper captions ADSSN
      methods: [tadssn, emfd]
      columns: {TADSSN: tadssn, EMFD†: emfd, TADSSN = EMFD: tadssn = emfd}
      published: *table2
      band: 5
      reason: The shape agrees, but the paper's EMFD is unknown.
  claims:
    - {text: IGDN beats EMFD on iterations, metric: iter, leaders: [igdn29, igdn34], rivals: emfd, quick: true}
    - {text: IGDN beats EMFD on evaluations, metric: fval, leaders: [igdn29, igdn34], rivals: emfd, quick: true}
    - {text: IGDN beats EMFD on CPU time, metric: cpu, leaders: [igdn29, igdn34], rivals: emfd}
    - {text: Algorithm 4 beats EMFD on iterations, metric: iter, leaders: tadssn, rivals: emfd, quick: true}
    - {text: Algorithm 4 beats EMFD on evaluations, metric: fval, leaders: tadssn, rivals: emfd, quick: true}
    - text: ADSSN beats EMFD on iterations
      metric: iter
      leaders: adssn
      rivals: emfd
      reason: &second The second search of ADSSN costs evaluations, and overshoots when γ is accurate.
    - {text: ADSSN beats EMFD on evaluations, metric: fval, leaders: adssn, rivals: emfd, reason: *second}
  pinned: pinned/stanimirovic2023.csv
  quick: {dimensions: 1000}
