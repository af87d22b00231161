# Every API process reports the whole store, so figures are combined by max, never by sum.
# The label `fleet` is there when Prometheus scrapes with an operator key.
groups:
  - name: hostler
    rules:
      - alert: HostlerDown
        expr: up{job="hostler"} == 0 or absent(up{job="hostler"})
        for: 1m
        labels: { severity: critical }
        annotations:
          summary: The API or its store does not answer, so no event is being taken.
      - alert: HostlerHasNoRepairWorker
        expr: max by (job) (hostler_workers{work="repair"}) == 0
        for: 1m
        labels: { severity: critical }
        annotations:
          summary: No repair worker is connected. Events are stored, but not planned.
      - alert: HostlerEventsWait
        expr: max by (job, mode, fleet) (hostler_backlog_age_seconds) > 60
        for: 1m
        labels: { severity: critical }
        annotations:
          summary: An event has waited over a minute for its plan.
      - alert: HostlerCannotPlan
        expr: max by (job, mode, fleet) (hostler_failing_fleets) > 0
        for: 2m
        labels: { severity: critical }
        annotations:
          summary: Planning fails or is overdue, and the last good plan stands. The fleet's status gives the cause.
      - alert: HostlerStoreIsFilling
        expr: max by (job) (hostler_store_memory_bytes / hostler_store_memory_limit_bytes) > 0.8
        for: 5m
        labels: { severity: critical }
        annotations:
          summary: The store is over 80% of maxmemory, at which it refuses events. Look for archive.failed in the API's log.
      - alert: HostlerPlansAreSlow
        expr: histogram_quantile(0.95, max by (job, mode, le) (rate(hostler_event_to_plan_seconds_bucket[5m]))) > 5
        for: 10m
        labels: { severity: warning }
        annotations:
          summary: Over 5% of events wait more than 5 seconds for their plan. Add repair workers if jobs are queued.
      - alert: HostlerSolvesAreSlow
        expr: histogram_quantile(0.95, max by (job, mode, le) (rate(hostler_solve_seconds_bucket[5m]))) > 10
        for: 10m
        labels: { severity: warning }
        annotations:
          summary: Solves run well past the default time limits. The workers may be short of cores.
      - alert: HostlerFallsBack
        expr: max by (job, mode) (increase(hostler_plan_fallbacks_total[30m])) > 0
        labels: { severity: warning }
        annotations:
          summary: A planner's answer was set aside for a simpler one. Look for plan.fell_back in the workers' logs.
      - alert: HostlerWebhookFails
        expr: max by (job, mode, fleet) (hostler_failing_webhooks) > 0
        for: 15m
        labels: { severity: warning }
        annotations:
          summary: A receiver keeps failing. Its messages are kept, and its deliveries give the cause.
      - alert: HostlerWebhookLags
        expr: max by (job, mode, fleet) (hostler_webhook_backlog_plans) > 100
        for: 15m
        labels: { severity: warning }
        annotations:
          summary: A receiver is over 100 plans behind.
      - alert: HostlerLeavesOrders
        expr: max by (job, mode, fleet) (hostler_unassigned_orders) > 0
        for: 15m
        labels: { severity: info }
        annotations:
          summary: Orders are unassigned. The plan gives a dispatcher each one's reason.
      - alert: HostlerGapIsWide
        expr: max by (job, mode, fleet) (hostler_gap_ratio) > 0.1
        for: 15m
        labels: { severity: info }
        annotations:
          summary: A plan may lie over 10% above the best. Improve workers or a full replan may close the gap.
