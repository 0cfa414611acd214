study: {title: Efficacy with an immunogenicity subset}
defaults: {alpha: 0.025, power: 90%}
analyses:
  - {name: Efficacy, role: primary, design: proportions, ve0: 30%, ve1: 60%, p_control: 2%}
  - {name: Titres, role: secondary, population: Immunogenicity subset, design: gmt_ratio, ratio0: 2, ratio1: 3, sd_log10: 0.6}
testing: [{rule: sequence, analyses: [Efficacy, Titres]}]
