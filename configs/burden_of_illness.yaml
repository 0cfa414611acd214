# A score that joins incidence with severity: 0 for no disease, and the severity for a case.
# Numbers: vereport calc FILE      Report: vereport render FILE
study:
  title: A phase 3 trial of a vaccine against the burden of illness
  protocol: VX-305

analyses:
  - name: Burden of illness
    endpoint: Severity-by-duration score
    design: burden_of_illness
    comparator: placebo
    alpha: 0.025            # one-sided; for two sides write alpha: 0.05 and sides: 2
    power: 90%
    ve0: 0                  # the null, on the score; the true efficacy follows from the keys below
    p_control: 15%          # attack rates
    p_vaccine: [11%, 10%]   # a list or a range makes scenarios; the first is adopted
    mean_control: 4.5       # mean score of a case
    mean_vaccine: [4, 3.7]
    sd: 1.5                 # or sd_vaccine and sd_control
    method: asymptotic      # or simulation
    dropout: 10%
