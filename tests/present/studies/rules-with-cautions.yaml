# Rules that need a word: negative correlation, antigens under Dunnett, one statistic, and looks.
study: {title: Rules with cautions}
trial: {arms: [A, B, Placebo], enrol: 9000}
defaults: {alpha: 0.025, role: secondary, check: none}
analyses:
  - {name: Disease, role: primary, design: cases, vaccine_arm: A, ve0: 30%, ve1: 70%, p_control: 3%, sequential: {looks: [50, 100], spending: obrien_fleming}}
  - {name: Severe, design: proportions, vaccine_arm: A, ve0: 0, ve1: 80%, p_control: 1%}
  - {name: Titres A, design: gmt_ratio, vaccine_arm: A, subset: 5%, ratio0: 1, ratio1: 1.6, sd_ln: 1.2, antigens: [X, Y]}
  - {name: Titres B, design: gmt_ratio, vaccine_arm: B, subset: 5%, ratio0: 1, ratio1: 1.6, sd_ln: 1.2, antigens: [X, Y]}
  - {name: Rate 1, design: poisson_rates, vaccine_arm: B, ve0: 0, ve1: 50%, rate_control: 0.03, exposure: 1}
  - {name: Rate 2, design: poisson_rates, vaccine_arm: B, ve0: 0, ve1: 40%, rate_control: 0.04, exposure: 1}
  - {name: Not worse, design: gmt_ratio, vaccine_arm: B, control_arm: A, subset: 5%, ratio0: 0.67, ratio1: 1.4, sd_ln: 1.2}
  - {name: Better, design: gmt_ratio, vaccine_arm: B, control_arm: A, subset: 5%, ratio0: 1, ratio1: 1.4, sd_ln: 1.2}
  - {name: Cells, design: gmt_ratio, vaccine_arm: A, subset: 5%, ratio0: 1, ratio1: 2, sd_ln: 1.2}
  - {name: Safety, role: safety, design: safety, p_event: 0.1%}
testing:
  - {rule: sequence, analyses: [Disease, Severe, Cells], spending: hwang_shih_decani, gamma: -2}
  - {rule: dunnett, analyses: [Titres A, Titres B]}
  - {rule: hochberg, analyses: [Rate 1, Rate 2], correlation: [[1, -0.2], [-0.2, 1]]}
  - {rule: sequence, analyses: [Not worse, Better], correlation: 1}
