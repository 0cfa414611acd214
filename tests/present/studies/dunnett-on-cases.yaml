# Two event-driven doses against one placebo, and subsets that Holm's procedure enlarges.
study: {title: Procedures and their own sizes}
trial: {arms: [High, Low, Placebo]}
defaults: {alpha: 0.025}
analyses:
  - {name: High, role: primary, design: cases, vaccine_arm: High, power: 90%, ve0: 30%, ve1: 70%, p_control: 2%}
  - {name: Low, role: primary, design: cases, vaccine_arm: Low, power: 80%, ve0: 30%, ve1: 65%, p_control: 2%}
  - {name: Titres, role: secondary, design: gmt_ratio, vaccine_arm: High, subset: needed, power: 90%, ratio0: 2, ratio1: 3, sd_ln: 1.2}
  - {name: Response, role: secondary, design: response_rate, vaccine_arm: High, subset: needed, power: 90%, p0: 70%, p_vaccine: 85%}
testing:
  - {rule: dunnett, analyses: [High, Low]}
  - {rule: holm, analyses: [Titres, Response], correlation: 0.6}
