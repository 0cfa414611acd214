study: {title: A trial}
analyses:
  - {name: A, design: cox, alpha: 0.025, power: 0.8, ve0: 0, ve1: 0.5, p_event_control: 0.02, sequential: {looks: [0.5, 1], spending: obrien_fleming}}
  - {name: B, design: proportions, alpha: 0.025, power: 0.8, ve0: 0, ve1: 0.5, p_control: 0.01}
testing:
  - {rule: all, analyses: [A, B]}
