# A fictional pneumococcal trial: shared and new serotypes, most of which must succeed.
study:
  title: A phase 3 trial of the immunogenicity and safety of VX-20 in older adults, against a licensed 13-valent conjugate vaccine
  protocol: VX-2003
  sap_version: "1.0"
  date: 2026-09-07
  sponsor: Example sponsor
  signatures: [Trial statistician, Independent reviewing statistician, Medical lead]

report:
  appendix: A

trial:
  arms: [VX-20, Comparator]
  round_to: 10

defaults:
  comparator: active
  alpha: 0.025
  dropout: 10%
  correlation: 0.4                # between serotypes, in each analysis that has them
  rationale:
    correlation: The median correlation of two serotypes' log titres in phase 2.

analyses:
  - name: Shared serotypes
    role: primary
    endpoint: Opsonophagocytic titre 30 days after vaccination
    population: Per-protocol set
    design: gmt_ratio
    ratio0: 0.5
    ratio1: 0.8
    sd_ln: 1.6
    antigens_needed: 12
    antigens: ["1", {name: "3", sd_ln: 1.1}, "4", "5", {name: 6A, ratio1: 0.7}, 6B, 7F, 9V, "14",
               18C, 19A, {name: 19F, ratio1: 0.7}, 23F]
    rationale:
      ratio0: The usual twofold margin.
      ratio1: Titres to shared serotypes fall a little as serotypes are added.
      antigens_needed: Agreed with the agency; a serotype that misses is judged on all its data.

  - name: New serotypes
    role: primary
    endpoint: Opsonophagocytic titre 30 days after vaccination
    population: Per-protocol set
    design: gmt_ratio
    ratio0: 2
    ratio1: 3.5
    sd_ln: 1.9
    antigens: ["8", 10A, 11A, 12F, 15B, 22F, 33F]

  - name: Fourfold rise
    role: secondary
    endpoint: Fourfold rise in titre to the new serotypes
    design: seroresponse
    difference0: 10%
    p_vaccine: 55%
    p_control: 30%
    antigens: ["8", 10A, 11A, 12F, 15B, 22F, 33F]

  - name: Safety
    role: safety
    design: safety
    dropout: 0
    p_event: 0.5%

testing:
  - rule: all
    analyses: [Shared serotypes, New serotypes]
    correlation: 0.3
    power: 90%
