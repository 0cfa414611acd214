study: {title: One arm}
analyses:
  - {name: Response, role: primary, design: response_rate, alpha: 0.025, power: 90%, p0: 70%, p_vaccine: 80%}
  - {name: Safety, role: safety, design: safety, size_from: Response, p_event: 1%}
