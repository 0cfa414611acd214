study: {title: A trial}
analyses:
  - design: cases
    alpha: 0.025
    power: 90%
    ve0: 30%
    ve1: 60%
    sequential: {looks: [0.35, 0.7, 1], spending: obrien_fleming, futility_ve: [0, 30%]}
