study: {title: Three lots}
analyses:
  - {name: Lots, role: primary, design: lot_consistency, alpha: 0.025, power: 90%, margin: 1.5, ratio1: 1.1, sd_log10: 0.45}
  - {name: Safety, role: safety, design: safety, size_from: Lots, p_event: 0.5%}
