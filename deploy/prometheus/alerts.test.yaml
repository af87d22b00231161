# promtool test rules alerts.test.yaml: each alert is quiet at first, and fires once its fault has lasted.
rule_files: [alerts.yaml]
tests:
  - interval: 1m
    input_series:
      - series: up{job="hostler", instance="a"}
        values: 1x10 0x20
    alert_rule_test:
      - { alertname: HostlerDown, eval_time: 10m, exp_alerts: [] }
      - alertname: HostlerDown
        eval_time: 30m
        exp_alerts:
          - exp_labels: { severity: critical, job: hostler, instance: a }
            exp_annotations:
              summary: The API or its store does not answer, so no event is being taken.
  - interval: 1m
    input_series:
      - series: hostler_workers{job="hostler", work="repair"}
        values: 2x10 0x20
      - series: hostler_workers{job="hostler", work="improve"}
        values: 1x31
    alert_rule_test:
      - { alertname: HostlerHasNoRepairWorker, eval_time: 10m, exp_alerts: [] }
      - alertname: HostlerHasNoRepairWorker
        eval_time: 30m
        exp_alerts:
          - exp_labels: { severity: critical, job: hostler }
            exp_annotations:
              summary: No repair worker is connected. Events are stored, but not planned.
  - interval: 1m
    input_series:
      - series: hostler_backlog_age_seconds{job="hostler", mode="local", instance="a"}
        values: 5x10 90x20
      - series: hostler_backlog_age_seconds{job="hostler", mode="local", instance="b"}
        values: 5x10 90x20
    alert_rule_test:
      - { alertname: HostlerEventsWait, eval_time: 10m, exp_alerts: [] }
      - alertname: HostlerEventsWait
        eval_time: 30m
        exp_alerts:
          - exp_labels: { severity: critical, job: hostler, mode: local }
            exp_annotations:
              summary: An event has waited over a minute for its plan.
  - interval: 1m
    input_series:
      - series: hostler_failing_fleets{job="hostler", mode="local", fleet="city"}
        values: 0x8 1 0 1x20
    alert_rule_test:
      - { alertname: HostlerCannotPlan, eval_time: 10m, exp_alerts: [] }
      - alertname: HostlerCannotPlan
        eval_time: 30m
        exp_alerts:
          - exp_labels: { severity: critical, job: hostler, mode: local, fleet: city }
            exp_annotations:
              summary: Planning fails or is overdue, and the last good plan stands. The fleet's status gives the cause.
  - interval: 1m
    input_series:
      - series: hostler_store_memory_bytes{job="hostler"}
        values: 70x10 90x20
      - series: hostler_store_memory_limit_bytes{job="hostler"}
        values: 100x31
    alert_rule_test:
      - { alertname: HostlerStoreIsFilling, eval_time: 10m, exp_alerts: [] }
      - alertname: HostlerStoreIsFilling
        eval_time: 30m
        exp_alerts:
          - exp_labels: { severity: critical, job: hostler }
            exp_annotations:
              summary: The store is over 80% of maxmemory, at which it refuses events. Look for archive.failed in the API's log.
  - interval: 1m
    input_series:
      - series: hostler_event_to_plan_seconds_bucket{job="hostler", mode="local", le="5.0"}
        values: 0+10x10 100x20
      - series: hostler_event_to_plan_seconds_bucket{job="hostler", mode="local", le="10.0"}
        values: 0+10x31
      - series: hostler_event_to_plan_seconds_bucket{job="hostler", mode="local", le="+Inf"}
        values: 0+10x31
    alert_rule_test:
      - { alertname: HostlerPlansAreSlow, eval_time: 10m, exp_alerts: [] }
      - alertname: HostlerPlansAreSlow
        eval_time: 30m
        exp_alerts:
          - exp_labels: { severity: warning, job: hostler, mode: local }
            exp_annotations:
              summary: Over 5% of events wait more than 5 seconds for their plan. Add repair workers if jobs are queued.
  - interval: 1m
    input_series:
      - series: hostler_solve_seconds_bucket{job="hostler", mode="local", le="10.0"}
        values: 0+10x10 100x20
      - series: hostler_solve_seconds_bucket{job="hostler", mode="local", le="30.0"}
        values: 0+10x31
      - series: hostler_solve_seconds_bucket{job="hostler", mode="local", le="+Inf"}
        values: 0+10x31
    alert_rule_test:
      - { alertname: HostlerSolvesAreSlow, eval_time: 10m, exp_alerts: [] }
      - alertname: HostlerSolvesAreSlow
        eval_time: 30m
        exp_alerts:
          - exp_labels: { severity: warning, job: hostler, mode: local }
            exp_annotations:
              summary: Solves run well past the default time limits. The workers may be short of cores.
  - interval: 1m
    input_series:
      - series: hostler_plan_fallbacks_total{job="hostler", mode="local"}
        values: 3x10 4x20
    alert_rule_test:
      - { alertname: HostlerFallsBack, eval_time: 10m, exp_alerts: [] }
      - alertname: HostlerFallsBack
        eval_time: 30m
        exp_alerts:
          - exp_labels: { severity: warning, job: hostler, mode: local }
            exp_annotations:
              summary: A planner's answer was set aside for a simpler one. Look for plan.fell_back in the workers' logs.
  - interval: 1m
    input_series:
      - series: hostler_failing_webhooks{job="hostler", mode="local"}
        values: 0x4 1x27
    alert_rule_test:
      - { alertname: HostlerWebhookFails, eval_time: 10m, exp_alerts: [] }
      - alertname: HostlerWebhookFails
        eval_time: 30m
        exp_alerts:
          - exp_labels: { severity: warning, job: hostler, mode: local }
            exp_annotations:
              summary: A receiver keeps failing. Its messages are kept, and its deliveries give the cause.
  - interval: 1m
    input_series:
      - series: hostler_webhook_backlog_plans{job="hostler", mode="local"}
        values: 3x10 200x20
    alert_rule_test:
      - { alertname: HostlerWebhookLags, eval_time: 10m, exp_alerts: [] }
      - alertname: HostlerWebhookLags
        eval_time: 30m
        exp_alerts:
          - exp_labels: { severity: warning, job: hostler, mode: local }
            exp_annotations:
              summary: A receiver is over 100 plans behind.
  - interval: 1m
    input_series:
      - series: hostler_unassigned_orders{job="hostler", mode="local"}
        values: 0x4 2x27
    alert_rule_test:
      - { alertname: HostlerLeavesOrders, eval_time: 10m, exp_alerts: [] }
      - alertname: HostlerLeavesOrders
        eval_time: 30m
        exp_alerts:
          - exp_labels: { severity: info, job: hostler, mode: local }
            exp_annotations:
              summary: Orders are unassigned. The plan gives a dispatcher each one's reason.
  - interval: 1m
    input_series:
      - series: hostler_gap_ratio{job="hostler", mode="linehaul"}
        values: 0.02x10 0.2x20
    alert_rule_test:
      - { alertname: HostlerGapIsWide, eval_time: 10m, exp_alerts: [] }
      - alertname: HostlerGapIsWide
        eval_time: 30m
        exp_alerts:
          - exp_labels: { severity: info, job: hostler, mode: linehaul }
            exp_annotations:
              summary: A plan may lie over 10% above the best. Improve workers or a full replan may close the gap.
