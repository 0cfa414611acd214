study: {title: A trial}
analyses:
  - design: negative_binomial
    alpha: 0.025
    power: 90%
    ve0: 0
    ve1: 30%
    rate_control: 1.2
    exposure: 1
    dispersion: 0.8
