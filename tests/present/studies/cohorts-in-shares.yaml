study: {title: Two age groups in fixed shares}
trial:
  arms: {VX-2: 2, Placebo: 1}
  cohorts: {Adults: 70%, Older adults: 30%}
defaults: {alpha: 0.025, time_unit: month, accrual_time: 3, min_follow_up: 9}
analyses:
  - {name: Disease, role: primary, design: cases, power: 90%, ve0: 20%, ve1: 70%, min_ve_estimate: 50%, rate_control: 2% per year}
  - {name: Severe disease, role: secondary, design: cases, ve0: 0, ve1: 80%, rate_control: 0.6% per year}
  - {name: Bridging, role: secondary, design: gmt_ratio, measure: concentration, cohort: Older adults, control_cohort: Adults,
     subset: needed, power: 90%, ratio0: 0.5, ratio1: 0.8, sd_ln: 1.1}
  - {name: Response, role: secondary, design: seroresponse, test: fisher, subset: 120, difference0: 0, p_vaccine: 70%, p_control: 20%}
