# A fictional immunobridging trial: four strains, two co-primary criteria, three lots and safety.
study:
  title: A phase 3 trial of the immunogenicity, lot consistency and safety of VX-4, against a licensed quadrivalent influenza vaccine
  protocol: VX-402
  sap_version: "1.0"
  date: 2026-05-11
  sponsor: Example sponsor
  signatures: [Trial statistician, Independent reviewing statistician, Medical lead]

report:
  appendix: A

trial:
  arms: [Lot 1, Lot 2, Lot 3, Comparator]

defaults:                       # for every analysis that can take them
  comparator: active
  alpha: 0.025
  vaccine_arm: [Lot 1, Lot 2, Lot 3]   # pooled, except where they are compared
  dropout: 10%

analyses:
  # These two give neither a size nor a target: the rule under testing sizes them together.
  - name: Titres
    role: primary
    endpoint: Haemagglutination-inhibition titre 28 days after vaccination
    population: Per-protocol set
    design: gmt_ratio
    ratio0: 1/1.5
    ratio1: 0.95
    sd_log10: 0.55
    antigens:
      - name: A/H1N1
      - {name: A/H3N2, ratio1: 0.9}
      - {name: B/Victoria, sd_log10: 0.5}
      - {name: B/Yamagata, sd_log10: 0.5}
    rationale:
      ratio0: The usual regulatory margin of 1.5-fold.
      sd_log10: The larger of the two arms' values in phase 2.

  - name: Seroconversion
    role: primary
    endpoint: Fourfold rise in titre, to at least 40, 28 days after vaccination
    population: Per-protocol set
    design: seroresponse
    difference0: -10%
    antigens:
      - {name: A/H1N1, p_vaccine: 70%, p_control: 70%}
      - {name: A/H3N2, p_vaccine: 64%, p_control: 65%}
      - {name: B/Victoria, p_vaccine: 55%, p_control: 55%}
      - {name: B/Yamagata, p_vaccine: 60%, p_control: 60%}
    rationale:
      difference0: The usual regulatory margin.
      antigens: The comparator's rates in the last two seasons.

  - name: Lot consistency
    role: secondary
    design: lot_consistency
    margin: 1.5
    ratio1: 1.1
    sd_log10: 0.55
    antigens: [A/H1N1, A/H3N2, {name: B/Victoria, sd_log10: 0.5}, {name: B/Yamagata, sd_log10: 0.5}]

  - name: Safety
    role: safety
    design: safety
    dropout: 0                  # everyone who is vaccinated counts
    p_event: [0.2%, 0.1%, 0.05%]

testing:
  - rule: all
    analyses: [Titres, Seroconversion]
    power: 90%
