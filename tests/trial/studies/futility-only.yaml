study: {title: A futility look only}
defaults: {alpha: 0.025}
analyses:
  - {name: Primary, role: primary, design: cases, power: 90%, ve0: 10%, ve1: 55%, p_control: 1%, sequential: {looks: [0.5, 1], spending: none, futility_ve: 10%}}
  - {name: Secondary, role: secondary, design: proportions, size_from: Primary, ve0: 0, ve1: 55%, p_control: 0.8%}
testing: [{rule: sequence, analyses: [Primary, Secondary]}]
