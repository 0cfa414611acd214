# Two incidence rates over person-time.
# Numbers: vereport calc FILE      Report: vereport render FILE
study:
  title: A phase 3 non-inferiority trial of two influenza vaccines
  protocol: VX-302

analyses:
  - name: Primary efficacy
    endpoint: Laboratory-confirmed influenza
    design: poisson_rates
    comparator: active      # the report then speaks of relative efficacy
    alpha: 0.025            # one-sided; for two sides write alpha: 0.05 and sides: 2
    power: 80%
    ve0: -50%               # the non-inferiority margin
    ve1: [0, 10%, 20%]      # a list or a range makes scenarios
    base: {ve1: 10%}        # the scenario that the trial adopts
    time_unit: year         # the unit of every rate and duration
    rate_control: 0.01      # cases per person-year
    exposure: 2             # follow-up of each participant; 24 months would do too
    test: W5                # W1 to W5
    method: asymptotic      # or exact
    dropout: 20%
    rationale:              # printed beside the assumption
      ve0: Margin agreed with the agency.
