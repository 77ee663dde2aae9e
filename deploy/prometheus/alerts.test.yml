# For `promtool test rules`. `AxN` is N + 1 samples of A, a minute apart.
rule_files: [alerts.yml]
evaluation_interval: 1m

tests:
  - name: a learner that restarts at 5m, and is gone from 10m
    interval: 1m
    input_series:
      - {series: 'up{job="learner"}', values: 1x4 0 1x3 0x10}
      - {series: 'up{job="actor"}', values: 0x20}
    alert_rule_test:
      - {eval_time: 5m, alertname: LearnerDown, exp_alerts: []}
      - {eval_time: 9m, alertname: LearnerDown, exp_alerts: []}
      - eval_time: 13m
        alertname: LearnerDown
        exp_alerts:
          - exp_labels: {severity: critical, job: learner}
            exp_annotations:
              summary: The learner does not answer. Read its log.

  - name: updates that stop at 10m
    interval: 1m
    input_series:
      - {series: 'deckhand_updates_total', values: 0+400x10 4000x20}
    alert_rule_test:
      - {eval_time: 10m, alertname: NoProgress, exp_alerts: []}
      - {eval_time: 17m, alertname: NoProgress, exp_alerts: []}
      - eval_time: 21m
        alertname: NoProgress
        exp_alerts:
          - exp_labels: {severity: critical}
            exp_annotations:
              summary: The learner makes no updates. Check that actors are online and playing.

  - name: a restart, and then a slow game's update every 8 minutes
    interval: 1m
    input_series:
      - {series: 'deckhand_updates_total', values: 0+400x5 0x7 1x7 2x7 3x7}
    alert_rule_test:
      - {eval_time: 6m, alertname: NoProgress, exp_alerts: []}
      - {eval_time: 13m, alertname: NoProgress, exp_alerts: []}
      - {eval_time: 21m, alertname: NoProgress, exp_alerts: []}
      - {eval_time: 29m, alertname: NoProgress, exp_alerts: []}

  - name: an actor that is stale for a moment at 5m, and for good from 10m
    interval: 1m
    input_series:
      - {series: 'deckhand_actors{status="stale"}', values: 0x4 1 0x3 1x10}
      - {series: 'deckhand_actors{status="online"}', values: 3x20}
      - {series: 'deckhand_actors{status="offline"}', values: 2x20}
    alert_rule_test:
      - {eval_time: 5m, alertname: StaleActor, exp_alerts: []}
      - {eval_time: 9m, alertname: StaleActor, exp_alerts: []}
      - eval_time: 13m
        alertname: StaleActor
        exp_alerts:
          - exp_labels: {severity: warning, status: stale}
            exp_annotations:
              summary: A connected actor sends no episodes. The learner's page names it.

  - name: drops that rise at 20m from 6% to 14%, over two reasons
    interval: 1m
    input_series:
      - {series: 'deckhand_episodes_total{outcome="win"}', values: 0+500x50}
      - {series: 'deckhand_episodes_total{outcome="loss"}', values: 0+500x50}
      - {series: 'deckhand_dropped_total{reason="stale"}', values: 0+60x20 1280+80x29}
      - {series: 'deckhand_dropped_total{reason="invalid"}', values: 0x20 80+80x29}
    alert_rule_test:
      - {eval_time: 20m, alertname: RisingDrops, exp_alerts: []}
      - eval_time: 36m
        alertname: RisingDrops
        exp_alerts:
          - exp_labels: {severity: warning}
            exp_annotations:
              summary: Over a tenth of episodes are dropped. The dashboard shows the reasons.

  - name: every episode is dropped
    interval: 1m
    input_series:
      - {series: 'deckhand_episodes_total{outcome="win"}', values: 0x20}
      - {series: 'deckhand_dropped_total{reason="invalid"}', values: 0+50x20}
    alert_rule_test:
      - eval_time: 12m
        alertname: RisingDrops
        exp_alerts:
          - exp_labels: {severity: warning}
            exp_annotations:
              summary: Over a tenth of episodes are dropped. The dashboard shows the reasons.

  - name: one burst of drops after a crash, and later no episodes at all
    interval: 1m
    input_series:
      - {series: 'deckhand_episodes_total{outcome="win"}', values: 0+100x15 1500x25}
      - {series: 'deckhand_dropped_total{reason="lost_version"}', values: 0x4 1000x35}
    alert_rule_test:
      - {eval_time: 8m, alertname: RisingDrops, exp_alerts: []}
      - {eval_time: 15m, alertname: RisingDrops, exp_alerts: []}
      - {eval_time: 40m, alertname: RisingDrops, exp_alerts: []}

  - name: entropy at the low end of healthy, with one dip, that collapses at 20m
    interval: 1m
    input_series:
      - {series: 'deckhand_entropy', values: 0.09x11 0.01 0.09x6 0.02x20}
    alert_rule_test:
      - {eval_time: 12m, alertname: EntropyCollapse, exp_alerts: []}
      - {eval_time: 19m, alertname: EntropyCollapse, exp_alerts: []}
      - eval_time: 31m
        alertname: EntropyCollapse
        exp_alerts:
          - exp_labels: {severity: warning}
            exp_annotations:
              summary: The policy has stopped exploring. Raise --entropy-coef or lower --learning-rate.
