# One analysis of two antigens that have the same power.
study: {title: A trial}
analyses:
  - {design: gmt_ratio, alpha: 0.025, power: 90%, ratio0: 1.2, ratio1: 2, sd_log10: 0.5, antigens: [A, B], dropout: 10%}
