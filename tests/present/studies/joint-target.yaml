study: {title: Co-primary endpoints with no declared trial}
defaults: {alpha: 0.025}
analyses:
  - {name: Disease, role: primary, design: cox, ve0: 20%, ve1: 75%, p_event_control: 2%, simulations: 2000}
  - {name: Thresholds, role: primary, design: response_rate, p0: 70%, antigens: [{name: A, p_vaccine: 80%}, {name: B, p_vaccine: 85%}]}
testing: [{rule: all, analyses: [Disease, Thresholds], power: 90%}]
