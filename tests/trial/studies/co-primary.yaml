study: {title: A trial}
defaults: {alpha: 0.025}
analyses:
  - {name: Titres, design: gmt_ratio, ratio0: 0.67, ratio1: 1, sd_log10: 0.5}
  - {name: Seroconversion, design: seroresponse, difference0: -10%, p_vaccine: 60%, p_control: 60%}
testing:
  - {rule: all, analyses: [Titres, Seroconversion], power: 90%}
