# A test after every case, for a vaccine that might make the disease worse.
study:
  title: Monitoring a phase 2b trial for enhanced disease

analyses:
  - name: Enhanced disease
    endpoint: Severe laboratory-confirmed disease
    design: harm_monitoring
    first_case: 10                # every case from this one is a look
    cases_total: 60
    alpha: 0.05                   # overall and one-sided; or alpha_each, for each test
    ratio1: [2.5, 2, 3]           # the true relative risk
    allocation_ratio: 1           # in a file with a trial, the trial's
