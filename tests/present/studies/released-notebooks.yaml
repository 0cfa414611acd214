# Rendered with the notebooks of release 0.1, which print the check's verdict whatever the method.
study: {title: A trial}
defaults: {alpha: 0.025, power: 80%, ve0: 0}
analyses:
  - {name: Unchecked, design: proportions, ve1: 60%, p_control: 20%, check: none}
  - {name: Exact, design: proportions, ve1: 60%, p_control: 30%, method: exact}
  - {name: Simulated, design: burden_of_illness, p_control: 60%, p_vaccine: 30%, mean_control: 10, mean_vaccine: 8, sd: 2, method: simulation, simulations: 1000}
