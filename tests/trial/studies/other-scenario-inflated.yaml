study: {title: A test-negative study}
analyses:
  - {design: case_control, alpha: 0.05, sides: 2, power: 80%, ve0: 20%, ve1: 70%, coverage: [15%, 5%], controls_per_case: 9}
