# The chance of seeing an adverse event, and what seeing none rules out.
# Numbers: vereport calc FILE      Report: vereport render FILE
study:
  title: The safety database of a vaccine
  protocol: VX-302

analyses:
  - name: Safety
    endpoint: Any one serious adverse event within 6 months
    design: safety
    solve_for: sample_size  # or power or p_event, with n_vaccine
    power: 95%              # the chance of seeing it
    p_event: [0.1%, 0.2%, 0.5%]  # or 1 in 1000; a list makes scenarios, and the first is adopted
    min_events: 1
