# Two attack rates, with whole clusters randomised.
# Numbers: vereport calc FILE      Report: vereport render FILE
study:
  title: A cluster-randomised trial of a vaccine in villages
  protocol: VX-304

analyses:
  - name: Primary efficacy
    endpoint: Confirmed disease within two years
    design: cluster
    comparator: placebo
    solve_for: sample_size  # clusters; or power, ve1 or cluster_size, with clusters_control
    alpha: 0.025            # one-sided; for two sides write alpha: 0.05 and sides: 2
    power: 90%
    ve0: 0                  # the null: 0 for superiority, negative for non-inferiority
    ve1: 30%
    p_control: 10%          # attack rate in the control arm
    cluster_size: 100       # mean number of evaluable participants in a cluster
    cluster_size_cv: 0.3    # coefficient of variation of the sizes
    icc: [0.02, 0.01, 0.03] # intracluster correlation; the first is adopted
    method: asymptotic      # or simulation
    dropout: 10%            # adds participants, not clusters
