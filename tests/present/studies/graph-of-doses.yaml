# Two doses and two endpoints in a graph, with a matrix; and two age cohorts under Hochberg's rule.
study: {title: A graph}
trial: {arms: [High dose, Low dose, Placebo]}
defaults: {alpha: 0.025, dropout: 10%}
analyses:
  - {name: High dose titres, role: primary, design: gmt_ratio, vaccine_arm: High dose, power: 90%, ratio0: 1, ratio1: 1.7, sd_ln: 1.2}
  - {name: Low dose titres, role: primary, design: gmt_ratio, vaccine_arm: Low dose, power: 80%, ratio0: 1, ratio1: 1.5, sd_ln: 1.2}
  - {name: High dose response, role: secondary, design: seroresponse, vaccine_arm: High dose, difference0: 0, p_vaccine: 60%, p_control: 40%, antigens: [A, B, C], antigens_needed: 2}
  - {name: Low dose response, role: secondary, design: seroresponse, test: fisher, vaccine_arm: Low dose, difference0: 0, p_vaccine: 50%, p_control: 40%}
testing:
  - rule: graph
    analyses: [High dose titres, Low dose titres, High dose response, Low dose response]
    weights: {High dose titres: 1/2, Low dose titres: 1/2}
    transitions:
      High dose titres: {Low dose titres: 1/2, High dose response: 1/2}
      Low dose titres: {High dose titres: 1/2, Low dose response: 1/2}
      High dose response: {Low dose titres: 1}
      Low dose response: {High dose titres: 1}
    correlation: [[1, 0.5, 0.5, 0.25], [0.5, 1, 0.25, 0.5], [0.5, 0.25, 1, 0.5], [0.25, 0.5, 0.5, 1]]
