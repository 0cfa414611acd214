# The examples of chapter 188 of the PASS manual. There, group 1 is the control arm.
study:
  title: Non-inferiority on the ratio of two Poisson rates (PASS chapter 188)

trial: none                     # separate calculations

analyses:
  # 5,120, 3,445 and 2,449 in each arm.
  - name: Example 1
    design: poisson_rates
    power: 0.8
    alpha: 0.025
    ve0: -0.5
    ve1: [0, 0.1, 0.2]
    rate_control: 0.01
    exposure: 2
    time_unit: year
    dropout: 20%

  # After Gu et al. (2008): 8,590 control and 4,295 vaccine.
  - name: Example 2
    design: poisson_rates
    alternative: less
    power: 0.9
    alpha: 0.05
    sides: 1
    allocation_ratio: 1:2
    ve0: 0
    ve1: -3
    rate_control: 0.0005
    exposure: 2
    time_unit: year
