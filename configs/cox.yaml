# Time to the first event, under proportional hazards.
# Numbers: vereport calc FILE      Report: vereport render FILE
study:
  title: A phase 3 time-to-event trial of a vaccine against placebo
  protocol: VX-303

analyses:
  - name: Primary efficacy
    endpoint: Time to the first confirmed episode of disease
    design: cox
    comparator: placebo
    alpha: 0.025            # one-sided; for two sides write alpha: 0.05 and sides: 2
    power: 90%
    ve0: 30%                # the null: 0 for superiority, negative for non-inferiority
    ve1: 60%                # a list or a range would make scenarios
    method: simulation      # Schoenfeld's formula (asymptotic) overstates power at this efficacy
    # Describe accrual, as here, or give p_event_control in place of these five keys.
    time_unit: month
    rate_control: 0.002     # hazard per month
    accrual_time: 6
    min_follow_up: 1 year   # after the last entry; max_follow_up would cap each participant's
    loss_rate: 0.005
