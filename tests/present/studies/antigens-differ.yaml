# Antigens with margins and spreads of their own, and more than one testing rule.
study: {title: A trial}
defaults: {alpha: 0.0125, power: 80%, check: none}
analyses:
  - {name: Titres, role: primary, design: gmt_ratio, ratio1: 1, antigens: [{name: A, ratio0: 0.67, sd_log2: 1.5, min_ratio_estimate: 0.8}, {name: B, ratio0: 0.5, gsd: 3}]}
  - {name: Difference, role: primary, design: seroresponse, p_vaccine: 80%, p_control: 80%, antigens: [{name: A, difference0: -10%}, {name: B, difference0: -10%}, {name: C, difference0: -10%}, {name: D, difference0: -15%}]}
  - {name: Response, role: secondary, design: response_rate, p_vaccine: 90%, antigens: [{name: A, p0: 70%}, {name: B, p0: 60%}]}
  - {name: Lots, role: secondary, design: lot_consistency, lots: 2, ratio1: 1, sd_ln: 0.8, antigens: [{name: A, margin: 1.5}, {name: B, margin: 2}]}
testing:
  - {rule: any, alpha: 0.025, analyses: [Titres, Difference]}
  - {rule: sequence, analyses: [Response, Lots]}
