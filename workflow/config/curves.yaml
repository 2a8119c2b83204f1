# Both points for every optimal curve of conductor up to 100, every admissible p and D < 200: `drdpy run curves`.
name: curves
title: Stark–Heegner points on the curves of conductor up to 100
backend: pari
time_limit: 60
summary: true
pdf: false
tables:
  - {name: curve-points, kind: points, max_conductor: 100, max_disc: 199, sign: both, typeset: false, publish: true}
