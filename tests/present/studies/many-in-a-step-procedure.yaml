# Holm's and Hochberg's procedures with three members, and titres that follow a look.
study: {title: Three in each family}
trial: {arms: [Vaccine, Placebo], enrol: 6000}
defaults: {design: gmt_ratio, alpha: 0.025, sd_ln: 1.2}
analyses:
  - {name: Disease, role: primary, design: cases, ve0: 0, ve1: 70%, p_control: 2%, sequential: {looks: [30, 60], spending: pocock}}
  - {name: A, role: secondary, ratio0: 1, ratio1: 1.10}
  - {name: B, role: secondary, ratio0: 1, ratio1: 1.11}
  - {name: C, role: secondary, ratio0: 1, ratio1: 1.12}
  - {name: D, role: secondary, ratio0: 1, ratio1: 1.13}
  - {name: E, role: secondary, ratio0: 1, ratio1: 1.14}
  - {name: F, role: secondary, ratio0: 1, ratio1: 1.15}
  - {name: G, role: secondary, ratio0: 1, ratio1: 1.16}
  - {name: H, role: secondary, ratio0: 1, ratio1: 1.17}
testing:
  - {rule: sequence, analyses: [Disease, G, H], spending: pocock}
  - {rule: holm, analyses: [A, B, C]}
  - {rule: hochberg, analyses: [D, E, F]}
