study: {title: A subset of 300}
defaults: {alpha: 0.025}
analyses:
  - {name: Efficacy, role: primary, design: proportions, allocation_ratio: 2:1, solve_for: power, n_control: 2113, ve0: 20%, ve1: 60%, p_control: 2.6%, dropout: 20%}
  - {name: IgA, role: secondary, design: seroresponse, size_from: Efficacy, subset: 300, difference0: 0, p_vaccine: 40%, p_control: 18%}
