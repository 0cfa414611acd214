study: {title: A safety trial}
defaults: {alpha: 0.025, comparator: active}
analyses:
  - {name: Safety, role: primary, design: safety, power: 95%, p_event: 0.1%}
  - {name: Response, role: secondary, design: seroresponse, power: 90%, allocation_ratio: 3:1, difference0: -10%, p_vaccine: 80%, p_control: 80%, dropout: 15%, antigens: [A, C, W, Y]}
  - {name: Fever, role: safety, design: proportions, size_from: Response, ratio0: 2, ratio1: 1, p_control: 3%}
