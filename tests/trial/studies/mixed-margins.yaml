study: {title: Shared and new serotypes}
analyses:
  - {design: gmt_ratio, comparator: active, alpha: 0.025, power: 90%, ratio0: 0.5, ratio1: 0.8, sd_ln: 1.1, antigens: [6B, 19F, {name: 22F, ratio0: 2, ratio1: 20}]}
