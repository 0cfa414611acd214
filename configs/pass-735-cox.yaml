# The examples of chapter 735 of the PASS manual. There, group 1 is the control arm.
# Its event probabilities do not follow from its hazard ratios, and the report warns of that.
study:
  title: Non-inferiority on the hazard ratio (PASS chapter 735)

trial: none                     # separate calculations

analyses:
  # 3,162 in all at an efficacy of 0, down to 138 at 50%.
  - name: Example 1
    design: cox
    power: 0.9
    alpha: 0.025
    p_event_control: 0.5
    p_event_vaccine: 0.3
    ve0: -0.2
    ve1: 0 to 0.5 by 0.1

  # After Chow et al. (2008): 100 control and 101 vaccine.
  - name: Example 2
    design: cox
    power: 0.8
    alpha: 0.05
    sides: 1
    p_event_control: 0.8
    p_event_vaccine: 0.8
    ratio0: 2
    ratio1: 1.35
