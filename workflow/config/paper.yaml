# The paper's tables and figures. `drdpy run` uses this file when no other names any tables.
name: paper
summary: true
newton_polygon: {D: 321, p: 7}
tables:
  - {name: units-p3, primes: [3], max_disc: 329, columns: 3, factor: false}
  - {name: units-p2, primes: [2], min_disc: 2000, max_disc: 2101}
  - {name: units-8441, primes: [3], discriminants: [8441]}
  - {name: points-p11, kind: points, primes: [11], max_disc: 99}
  - {name: points-p17, kind: points, primes: [17], max_disc: 99}
  - {name: points-p19, kind: points, primes: [19], max_disc: 99}
  # The units behind the paper's plot of middle coefficients.
  - {name: plotted-units, primes: [2, 3, 5, 7, 11], max_disc: 9999, typeset: false}
