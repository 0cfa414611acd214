study: {title: Two co-primary endpoints}
defaults: {alpha: 0.025}
analyses:
  - {name: A, role: primary, design: cox, ve0: 20%, ve1: 70%, p_event_control: 0.5%, sequential: {looks: [0.6, 1], spending: obrien_fleming}}
  - {name: B, role: primary, design: cox, ve0: 20%, ve1: 65%, p_event_control: 0.5%, sequential: {looks: [0.6, 1], spending: obrien_fleming}}
testing: [{rule: all, analyses: [A, B], power: 90%}]
