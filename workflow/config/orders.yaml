# The proved unit of every order with conductor above 1, D < 10000 and p < 20: `drdpy run orders`.
name: orders
title: Brumer–Stark units of ring class fields
prove: true
summary: true
pdf: false
tables:
  - name: ring-class-units
    primes: [2, 3, 5, 7, 11, 13, 17, 19]
    max_disc: 9999
    orders: only
    typeset: false
    publish: true
