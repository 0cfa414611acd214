# A fictional phase 1/2 trial: several small arms, and no hypothesis.
study:
  title: A phase 1/2, randomised, placebo-controlled, dose-finding trial of VX-9 in healthy adults
  protocol: VX-901
  sap_version: "1.0"
  date: 2027-02-08
  sponsor: Example sponsor
  signatures: [Trial statistician, Medical lead]

trial:
  arms: {Low dose: 2, Middle dose: 2, High dose: 2, Placebo: 1}
  control: Placebo
  enrol: 140

analyses:
  - name: Events at one dose
    role: primary
    endpoint: A grade 3 solicited reaction within 7 days of vaccination
    design: safety
    vaccine_arm: High dose
    p_event: [5%, 2%, 10%]

  - name: Serious events
    role: primary
    endpoint: A related serious adverse event
    design: safety                # every dose, pooled; with no risk, the limits if none is seen

  - name: Seroconversion
    role: secondary
    endpoint: Fourfold rise in neutralising titre 28 days after vaccination
    design: response_rate
    vaccine_arm: High dose
    solve_for: precision
    p_vaccine: 80%
    dropout: 10%

  - name: Titres
    role: secondary
    endpoint: Neutralising titre 28 days after vaccination
    design: gmt
    vaccine_arm: High dose
    solve_for: precision
    sd_log10: 0.5
    dropout: 10%
