study: {title: A secondary with no count sets the size}
trial: {arms: [VX-2, Placebo]}
defaults: {alpha: 0.025}
analyses:
  - name: Titres
    role: primary
    design: gmt_ratio
    ratio0: 1
    sd_ln: 1
    antigens: {A: {ratio1: 2}, B: {ratio1: 3}, C: {ratio1: 4}, D: {ratio1: 5}, E: {ratio1: 6}, F: {ratio1: 7},
               G: {ratio1: 8}, H: {ratio1: 9}, I: {ratio1: 10}}
    subset: 100
  - {name: Disease, role: secondary, design: cases, power: 80%, ve0: 0, ve1: 70%, p_control: 2%}
