# Two incidence rates, with whole clusters randomised.
# Numbers: vereport calc FILE      Report: vereport render FILE
study:
  title: A village-randomised trial of a vaccine against cholera
  protocol: VX-303

analyses:
  - name: Overall protection
    endpoint: Culture-confirmed cholera within 2 years
    design: cluster_rates
    solve_for: sample_size  # or power, ve1 or cluster_size, with clusters_control
    alpha: 0.025            # one-sided; for two sides write alpha: 0.05 and sides: 2
    power: 80%
    ve0: 0
    ve1: [50%, 45%, 55%]    # a list or a range makes scenarios; the first is adopted
    time_unit: year
    rate_control: 3 per 1000 person-years
    cluster_size: 1500
    exposure: 2
    between_cluster_cv: 0.4 # of the clusters' true rates; within pairs, if they are matched
    matched: no
