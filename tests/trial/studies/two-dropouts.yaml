study: {title: A trial}
analyses:
  - {name: Titres, design: gmt_ratio, alpha: 0.025, ratio0: 0.67, ratio1: 0.9, sd_ln: 1.2, dropout: 0.05}
  - {name: Response, design: seroresponse, alpha: 0.025, difference0: -0.1, p_vaccine: 0.95, p_control: 0.95, dropout: 0.25}
testing:
  - {rule: all, power: 0.9, analyses: [Titres, Response]}
