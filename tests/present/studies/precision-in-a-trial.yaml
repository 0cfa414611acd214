# A precision that sets the enrolment, one that needs fewer, and one whose subset is too small.
study: {title: Precision in a trial}
trial: {arms: {Vaccine: 2, Placebo: 1}}
defaults: {dropout: 10%, power: 90%, alpha: 0.025}
analyses:
  - {name: Rate, role: primary, design: response_rate, precision: 5%, p_vaccine: 90%}
  - {name: Mean, role: secondary, design: gmt, precision: 1.3, sd_log10: 0.5}
  - {name: Cells, role: secondary, design: gmt, precision: 1.5, sd_log10: 0.5, subset: needed}
  - {name: Mucosal, role: exploratory, design: gmt, precision: 1.2, sd_log10: 0.5, subset: 30 participants}
  - {name: Fever, role: safety, design: risk_difference, difference0: 20%, p_vaccine: 10%, p_control: 8%}
  - {name: Serious events, role: safety, design: safety}
