study: {title: A trial}
analyses:
  - {design: burden_of_illness, alpha: 0.025, power: 90%, p_control: 60%, p_vaccine: 30%, mean_control: 10, mean_vaccine: 4, sd: 2}
