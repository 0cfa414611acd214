# The examples of chapter 121 of the PASS manual. There, group 1 is the vaccine arm.
study:
  title: Efficacy on a burden-of-illness score (PASS chapter 121)

trial: none                     # separate calculations

analyses:
  # From 5,686 to 13,469 in each arm.
  - name: Example 1
    design: burden_of_illness
    power: 0.8
    alpha: 0.05
    sides: 2
    p_vaccine: [0.001, 0.0015]
    p_control: 0.003
    mean_vaccine: [9, 10, 11]
    mean_control: 11.9
    sd_vaccine: 1.7
    sd_control: 1.87
    dropout: 20%

  # After Callegaro et al. (2020): a power of 0.9785.
  - name: Example 2
    design: burden_of_illness
    solve_for: power
    alpha: 0.05
    sides: 2
    n_control: 858
    p_vaccine: 0.105
    p_control: 0.15
    mean_vaccine: 3.7
    mean_control: 4.5
    sd: 1.5
