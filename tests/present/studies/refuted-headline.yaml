study: {title: A trial}
analyses:
  - {design: cox, alpha: 0.025, power: 90%, ve0: 70%, ve1: 90%, p_event_control: 2%}
