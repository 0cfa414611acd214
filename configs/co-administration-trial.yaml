# A fictional co-administration trial: three arms, in two age cohorts that are sized separately.
study:
  title: A phase 3 trial of the RSV vaccine VX-7, given with or apart from an influenza vaccine, in adults
  protocol: VX-703
  sap_version: "1.0"
  date: 2026-09-14
  sponsor: Example sponsor
  signatures: [Trial statistician, Independent reviewing statistician, Medical lead]

trial:
  arms: [Together, RSV alone, Influenza alone]
  cohorts: [Aged 50 to 64, Aged 65 or over]   # each has as many as its targets need
  round_to: 30

defaults:
  design: gmt_ratio
  alpha: 0.025
  dropout: 10%
  ratio0: 1/1.5
  vaccine_arm: Together
  population: Per-protocol set
  rationale:
    ratio0: The usual regulatory margin of 1.5-fold.

analyses:
  - name: RSV, younger
    role: primary
    endpoint: RSV neutralising titre one month after vaccination
    cohort: Aged 50 to 64
    control_arm: RSV alone
    antigens: [RSV A, RSV B]
    ratio1: 0.9
    sd_log10: 0.45

  - name: Influenza, younger
    role: primary
    endpoint: Haemagglutination-inhibition titre one month after vaccination
    cohort: Aged 50 to 64
    control_arm: Influenza alone
    antigens: [A/H1N1, A/H3N2, B/Victoria]
    ratio1: 0.95
    sd_log10: 0.5

  - name: RSV, older
    role: primary
    endpoint: RSV neutralising titre one month after vaccination
    cohort: Aged 65 or over
    control_arm: RSV alone
    antigens: [RSV A, RSV B]
    ratio1: 0.87
    sd_log10: 0.48

  - name: Influenza, older
    role: primary
    endpoint: Haemagglutination-inhibition titre one month after vaccination
    cohort: Aged 65 or over
    control_arm: Influenza alone
    antigens: [A/H1N1, A/H3N2, B/Victoria]
    ratio1: 0.95
    sd_log10: 0.55

  - name: Safety
    role: safety
    design: safety
    population: Everyone who is given both vaccines together
    dropout: 0
    p_event: 0.2%

testing:                        # each cohort makes a claim of its own
  - rule: all
    analyses: ["RSV, younger", "Influenza, younger"]
    power: 90%
  - rule: all
    analyses: ["RSV, older", "Influenza, older"]
    power: 90%
