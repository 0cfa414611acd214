study: {title: Lots and a safety database}
defaults: {alpha: 0.025, dropout: 10%}
analyses:
  - {name: Lots, role: primary, design: lot_consistency, power: 90%, margin: 1.5, ratio1: 1.1, sd_log10: 0.45}
  - {name: Response, role: primary, design: seroresponse, comparator: placebo, allocation_ratio: 6:1, power: 90%, difference0: 70%, p_vaccine: 90%, p_control: 3%}
  - {name: Safety, role: safety, design: safety, power: 95%, p_event: 0.1%, dropout: 0}
