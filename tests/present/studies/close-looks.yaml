study: {title: Test}
analyses:
  - {design: cases, power: 90%, alpha: 0.025, ve0: 0, ve1: 80%, sequential: {looks: [0.5, 0.99, 1], spending: obrien_fleming}}
