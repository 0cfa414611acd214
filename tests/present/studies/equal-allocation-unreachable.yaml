# An optimal allocation with nothing to compare it with, since 1:1 would pass the limit on cases.
study: {title: A trial}
analyses:
  - {design: cases, alpha: 0.025, power: 80%, ve0: 0, ve1: 99%, rate_control: 1, exposure_vaccine: 0.00002, exposure_control: 1, allocation_ratio: optimal}
