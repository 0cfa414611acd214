# Blackwelder (1993), Statistics in Medicine 12, 691-698: his two pertussis trials and table I.
# The warnings are part of the lesson: they mark where a formula or a test does badly.
study:
  title: Three tests of a relative risk, after Blackwelder (1993)

trial: none                     # separate calculations

analyses:
  # Section 3.1. The formulas ask for 2,119, 2,797 and 2,031 children.
  - &placebo
    name: Pertussis vaccine against placebo
    design: proportions
    comparator: placebo
    power: 0.8
    alpha: 0.05
    sides: 1
    ve0: 0.7
    ve1: 0.9
    p_control: 0.04
    rounding: total
    test: [score, log, poisson]

  # The real tests need about the same number, and fewer with more children on vaccine.
  - <<: *placebo
    name: The same trial, exactly
    method: exact
    sawtooth: first
    test: log
    allocation_ratio: [optimal, "61:39", "1:1"]

  # Section 3.2: about 19,000 children by any of the tests.
  - name: Acellular against whole-cell vaccine
    design: proportions
    comparator: active
    power: 0.8
    alpha: 0.025
    ratio0: 1.5
    ratio1: 1
    p_control: 0.01
    rounding: total
    test: [score, log, poisson]

  # The check's table sets each formula's power beside the exact power and size.
  - name: Table I
    design: proportions
    solve_for: power
    sides: 1
    scenarios:
      - {p_control: 0.04, ve0: 0.7, ve1: 0.9, n_vaccine: 1399, n_control: 1398, alpha: 0.05}
      - {p_control: 0.04, ve0: 0.7, ve1: 0.9, n_vaccine: 1044, n_control: 1044, alpha: 0.05}
      - {p_control: 0.04, ve0: 0.7, ve1: 0.9, n_vaccine: 1132, n_control: 724, alpha: 0.05}
      - {p_control: 0.05, ve0: 0.7, ve1: 0.8, n_vaccine: 5200, n_control: 5200, alpha: 0.025}
      - {p_control: 0.1, ve0: 0.7, ve1: 0.9, n_vaccine: 500, n_control: 500, alpha: 0.025}
      - {p_control: 0.3, ve0: 0.5, ve1: 2/3, n_vaccine: 500, n_control: 500, alpha: 0.025}
      - {p_control: 0.05, ve0: 0.7, ve1: 0.9, n_vaccine: 250, n_control: 250, alpha: 0.05}
      - {p_control: 0.05, ve0: 0.5, ve1: 0.9, n_vaccine: 250, n_control: 250, alpha: 0.05}
      - {p_control: 0.05, ve0: 0.5, ve1: 0.9, n_vaccine: 300, n_control: 200, alpha: 0.05}
      - {p_control: 0.05, ve0: 0, ve1: 0.5, n_vaccine: 1000, n_control: 1000, alpha: 0.025}
      - {p_control: 0.1, ve0: 0, ve1: 0.5, n_vaccine: 250, n_control: 250, alpha: 0.025}
      - {p_control: 0.3, ve0: 0, ve1: 0.5, n_vaccine: 100, n_control: 100, alpha: 0.025}
      - {p_control: 0.01, ve0: -0.5, ve1: 0, n_vaccine: 9455, n_control: 9455, alpha: 0.025}
      - {p_control: 0.05, ve0: -0.5, ve1: 0, n_vaccine: 1814, n_control: 1814, alpha: 0.025}
      - {p_control: 0.05, ve0: -0.5, ve1: 0, n_vaccine: 500, n_control: 500, alpha: 0.025}
      - {p_control: 0.1, ve0: -0.5, ve1: 0, n_vaccine: 500, n_control: 500, alpha: 0.025}
      - {p_control: 0.15, ve0: -0.5, ve1: 0, n_vaccine: 500, n_control: 500, alpha: 0.025}
      - {p_control: 0.5, ve0: -0.5, ve1: 0, n_vaccine: 100, n_control: 100, alpha: 0.025}
      - {p_control: 0.025, ve0: -3, ve1: -1, n_vaccine: 1000, n_control: 1000, alpha: 0.025}
      - {p_control: 0.05, ve0: -3, ve1: -1, n_vaccine: 500, n_control: 500, alpha: 0.025}
      - {p_control: 0.075, ve0: -3, ve1: -1, n_vaccine: 325, n_control: 325, alpha: 0.025}
    test: [log, score, poisson]
