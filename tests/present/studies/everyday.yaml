# Lower responses, equivalence, precision, certain risks and assurance with looks.
study: {title: Everyday calculations}
trial: none
analyses:
  - {name: Blunting, design: gmt_ratio, alpha: 0.05, sides: 2, power: 80%, ratio0: 1, ratio1: 0.8, sd_ln: 0.55}
  - {name: Equivalence, design: gmt_ratio, alpha: 0.025, power: 90%, margin: 1.5, ratio1: 0.95, sd_log10: 0.45}
  - name: Equivalence by antigen
    role: secondary
    design: gmt_ratio
    alpha: 0.025
    power: 90%
    ratio1: 1.05
    sd_log10: 0.45
    antigens: [{name: A, margin: 1.5}, {name: B, margin: 2}]
  - {name: Interference, design: seroresponse, alpha: 0.025, alternative: less, power: 90%, difference0: 0, p_control: 55%, p_vaccine: 35%, test: fisher}
  - {name: Carriage, design: risk_difference, alpha: 0.05, sides: 2, power: 80%, solve_for: p_vaccine, n_control: 600, difference0: 0, p_control: 3%}
  - name: Rises
    design: gmt
    alpha: 0.025
    power: 90%
    ratio1: 4
    sd_log2: 1.8
    antigens: [{name: A, ratio0: 2.5}, {name: B, ratio0: 2}]
  - {name: Mean, design: gmt, precision: [1.3, 1.2, 1.5], gmt1: 200, sd_log10: 0.5, measure: concentration, dropout: 10%}
  - {name: Rate, design: response_rate, precision: ±5%, p_vaccine: 90%, interval: [clopper_pearson, wilson, wald]}
  - {name: Rates, design: response_rate, solve_for: precision, n_vaccine: 60, antigens: [{name: A, p_vaccine: 90%}, {name: B, p_vaccine: 70%}]}
  - {name: None seen, design: safety, n_vaccine: [56, 100]}
  - {name: Challenge, design: proportions, alpha: 0.025, power: 80%, ve0: 0, p_control: 100%, ve1: [100%, 60%]}
  - {name: Challenge by Fisher, role: secondary, design: proportions, alpha: 0.025, power: 80%, ve0: 0, p_control: 90%, p_vaccine: 0%, test: fisher}
  - {name: Events alone, design: cox, alpha: 0.025, power: 90%, ve0: 30%, ve1: 60%}
  - {name: Uncertain incidence, design: cases, alpha: 0.025, power: 90%, ve0: 20%, ve1: 70%, rate_control: 0.008, exposure: 1, uncertainty: {rate_control: [0.003, 0.02]}}
