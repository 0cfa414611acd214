# What an optimal allocation saves, by each way of finding the power.
study: {title: A trial}
defaults: {alpha: 0.025, power: 80%, allocation_ratio: optimal}
analyses:
  - {name: Checked, role: primary, design: proportions, ve0: 50%, ve1: 90%, p_control: 20%}
  - {name: Unchecked, role: secondary, design: proportions, ve0: 50%, ve1: 90%, p_control: 20%, check: none}
  - {name: No gain, role: secondary, design: proportions, ve0: 0, ve1: 40%, p_control: 62.5%, check: none}
  - {name: Exact, role: secondary, design: proportions, ve0: 50%, ve1: 90%, p_control: 60%, method: exact}
  - {name: Titres, role: secondary, design: gmt_ratio, ratio0: 1, ratio1: 2, sd_log10: 0.5}
