# Every unit with D < 100000 and p < 20: `drdpy run census`. The table is too large to typeset or to publish whole.
name: census
title: A census of Brumer–Stark units
summary: true
pdf: false
tables:
  - {name: census, primes: [2, 3, 5, 7, 11, 13, 17, 19], max_disc: 99999, typeset: false, publish: digests}
