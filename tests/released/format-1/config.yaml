methods:
  - emfd
  - {name: smcg, label: "=a,b", params: {kappa: [1.2, 1.9], stop_at_trial: true}}
  - {name: mine.py:method, params: {step: 0.25}}
  - {direction: mine.py:direction}
problems:
  - {name: stanimirovic2023/P4, params: {form: printed}}
  - {name: mine.py:line, label: capped, lower: 0, cap: 100, start: 3}
  - {name: song2024/P7, lower: 0, upper: 5}
dimensions: 1e1
initial_points: [standard, {name: mine.py:start, label: two}]
stop: {tol: 10^-4, max_iter: 50, max_fval: 200, timeout: 60, rule: residual}
nonfinite: matlab
repeats: 2
seed: 1
