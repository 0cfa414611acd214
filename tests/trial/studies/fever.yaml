study: {title: A trial}
analyses: [{design: proportions, alpha: 0.025, power: 90%, ratio0: 1.5, ratio1: 1, p_control: 40%, endpoint: Fever}]
