study: {title: Two age cohorts}
defaults: {alpha: 0.025, power: 90%, comparator: active}
analyses:
  - {name: Older, role: primary, population: Children aged 2 to 5 years, design: gmt_ratio, ratio0: 0.667, ratio1: 1, sd_ln: 1.5}
  - {name: Younger, role: primary, population: Children aged 6 to 23 months, design: gmt_ratio, ratio0: 0.667, ratio1: 0.95, sd_ln: 1.5}
