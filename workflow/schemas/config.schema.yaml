$schema: https://json-schema.org/draft/2020-12/schema
description: A run of the drdpy workflow. docs/workflow.md explains every key.
type: object
additionalProperties: false
properties:
  preset: {enum: [paper, atlas, census, orders, curves]}
  name:
    type: string
    pattern: "^[A-Za-z0-9][A-Za-z0-9_-]{0,59}$(?!\\n)"
    description: at most 60 letters, digits, hyphens and underscores, starting with a letter or a digit
    default: custom
  title: {type: string, maxLength: 200, default: Brumer–Stark units and Stark–Heegner points}
  templates: {type: [string, "null"], default: null}

  engine: {enum: [auto, series, cocycle], default: auto}
  orders: {enum: [true, false, only], default: false}
  curve: &curves {type: array, minItems: 1, items: {type: [string, integer, array], items: {type: integer}}}
  sign: {enum: [plus, minus, both]}
  prove: {type: boolean, default: false}
  time_limit: &seconds {type: [number, "null"], exclusiveMinimum: 0}
  proof_time_limit: *seconds
  attempt: {type: integer, minimum: 1, default: 1}

  backend: {enum: [auto, pari, magma], default: auto}
  magma_command: {type: [string, "null"], default: null}
  magma_time_limit: *seconds
  magma_licences: {type: integer, minimum: 1, default: 1}
  grh: {type: boolean, default: false}

  pdf: {type: boolean, default: true}
  summary: {type: boolean, default: false}
  exports: {type: boolean, default: false}
  report: {type: boolean, default: false}
  newton_polygon:
    type: [object, "null"]
    default: null
    additionalProperties: false
    required: [D, p]
    properties:
      D: {type: integer}
      p: {type: integer}

  tables:
    type: array
    minItems: 1
    maxItems: 1000
    items:
      type: object
      additionalProperties: false
      required: [name]
      properties:
        name:
          type: string
          pattern: "^[A-Za-z0-9][A-Za-z0-9_-]{0,59}$(?!\\n)"
          description: at most 60 letters, digits, hyphens and underscores, starting with a letter or a digit
        kind: {enum: [units, points, class-fields], default: units}
        primes: {type: array, minItems: 1, items: {type: integer}}
        min_disc: {type: integer, minimum: 0}
        max_disc: {type: integer, minimum: 1}
        discriminants: {type: array, minItems: 1, items: {type: integer}}
        method: {enum: [conjugates, lll, auto, mordell-weil, recognise]}
        prove: {type: boolean}
        orders: {enum: [true, false, only]}
        curve: *curves
        max_conductor: {type: integer, minimum: 1}
        sign: {enum: [plus, minus, both]}
        narrow: {type: boolean}
        reduce: {type: boolean}
        caption: {type: string, maxLength: 1000}
        columns: {type: integer, minimum: 1, maximum: 3}
        factor: {type: boolean}
        typeset: {type: boolean, default: true}
        publish: {enum: [true, false, digests], default: false}
