study: {title: Intussusception}
analyses:
  - {name: Intussusception, role: safety, design: cases, alpha: 0.025, power: 90%, ratio0: 10, ratio1: 1, p_control: 5 per 10000, allocation_ratio: 2:1}
