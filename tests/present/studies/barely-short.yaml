# The real test misses its target by too little to print.
study: {title: A trial}
analyses:
  - {design: proportions, alpha: 0.025, power: 80.166%, ve0: 0, ve1: 40%, p_control: 49%}
