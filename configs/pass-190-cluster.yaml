# The examples of chapter 190 of the PASS manual. There, group 1 is the vaccine arm.
study:
  title: Non-inferiority in a cluster-randomised design (PASS chapter 190)

trial: none                     # separate calculations

analyses:
  # 24, 89, 6, 22, 3 and 10 clusters in each arm. The check shows what so few clusters do.
  - name: Example 1
    design: cluster
    power: 0.9
    alpha: 0.025
    cluster_size: 100
    cluster_size_cv: 0.65
    ve0: -0.1
    ve1: [0, 0.1, 0.2]
    p_control: 0.5
    icc: [0, 0.02]
    check: all

  # 221 clusters in each arm.
  - name: Example 2
    design: cluster
    power: 0.7937
    alpha: 0.05
    sides: 1
    cluster_size: 10.44
    cluster_size_cv: 0.5
    ve0: 0.7
    ve1: 0.9
    p_control: 0.04
    icc: 0.1
