# Each way to set the bounds for success and for futility, where they are values of Z.
study: {title: A trial}
defaults: {alpha: 0.025, power: 90%, ve0: 0, ve1: 50%, check: none}
analyses:
  - {name: Fixed level, role: primary, design: proportions, p_control: 4%, sequential: {looks: [0.5, 1], spending: haybittle_peto, futility_conditional_power: [20%]}}
  - {name: Person-time, role: secondary, design: poisson_rates, rate_control: 0.05, exposure: 1, time_unit: year, check: auto, simulations: 1000, sequential: {looks: [0.4, 0.7, 1], spending: hwang_shih_decani, gamma: -4, futility_ve: [0, 20%]}}
  - {name: Futility alone, role: secondary, design: proportions, p_control: 5%, sequential: {looks: [0.4, 0.7, 1], spending: none, futility_ve: [0, null]}}
  - {name: Beta spending, role: secondary, design: cox, p_event_control: 5%, dropout: 10%, sequential: {looks: [0.5, 1], spending: kim_demets, rho: 3, futility_spending: pocock}}
  - {name: One look, role: secondary, design: cox, p_event_control: 6%, sequential: {looks: [1], spending: pocock}}
