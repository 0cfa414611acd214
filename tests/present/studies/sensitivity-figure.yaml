study: {title: A trial}
analyses:
  - {design: proportions, alpha: [0.025, 0.0125], power: 90%, ve0: 30%, scenarios: [{ve1: 60%, p_control: 2%}, {ve1: 70%, p_control: 1%}, {ve1: 50%, p_control: 1%}]}
