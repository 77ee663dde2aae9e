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

  - name: a learner that hangs at 5m
    interval: 1m
    input_series:
      - {series: deckhand_hung, values: 0x4 1x5}
    alert_rule_test:
      - {eval_time: 4m, alertname: LearnerHung, exp_alerts: []}
      - eval_time: 6m
        alertname: LearnerHung
        exp_alerts:
          - exp_labels: {severity: critical}
            exp_annotations:
              summary: The training thread is stuck. Check the disk and the GPU, then restart the learner.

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

  - name: real steps that are dropped from 20m, beside a busy simulator
    interval: 1m
    input_series:
      - {series: 'deckhand_source_steps_total{source="simulator"}', values: 0+1000000x40}
      - {series: 'deckhand_source_steps_total{source="real"}', values: 0+1000x40}
      - {series: 'deckhand_source_dropped_steps_total{source="real"}', values: 0+10x20 300+100x19}
    alert_rule_test:
      - {eval_time: 20m, alertname: RealStepsDropped, exp_alerts: []}
      - eval_time: 36m
        alertname: RealStepsDropped
        exp_alerts:
          - exp_labels: {severity: warning}
            exp_annotations:
              summary: Over a twentieth of real games' steps are dropped. The learner's log says why.

  - name: real games that stop moving at 10m, of which 10 in 11 leave at 30m
    interval: 1m
    input_series:
      - {series: 'deckhand_games{source="real"}', values: 11x29 1x20}
      - {series: 'deckhand_source_steps_total{source="real"}', values: 0+1000x10 10000x40}
      - {series: 'deckhand_source_steps_total{source="simulator"}', values: 0+1000000x50}
    alert_rule_test:
      - {eval_time: 15m, alertname: RealGamesStalled, exp_alerts: []}
      - eval_time: 27m
        alertname: RealGamesStalled
        exp_alerts:
          - exp_labels: {severity: warning, source: real}
            exp_annotations:
              summary: Real games are connected, but none has made a move. Look at their screens.
      - {eval_time: 29m, alertname: RealGamesLost, exp_alerts: []}
      - eval_time: 36m
        alertname: RealGamesLost
        exp_alerts:
          - exp_labels: {severity: warning, source: real}
            exp_annotations:
              summary: Over a quarter of the last hour's real games are gone. The learner's page has the count by actor.

  - name: a cluster that never had a real game
    interval: 1m
    input_series:
      - {series: 'deckhand_games{source="real"}', values: 0x30}
      - {series: 'deckhand_source_steps_total{source="real"}', values: 0x30}
      - {series: 'deckhand_source_dropped_steps_total{source="real"}', values: 0x30}
    alert_rule_test:
      - {eval_time: 30m, alertname: RealGamesStalled, exp_alerts: []}
      - {eval_time: 30m, alertname: RealGamesLost, exp_alerts: []}
      - {eval_time: 30m, alertname: RealStepsDropped, exp_alerts: []}

  - name: an actor that is set aside at 5m
    interval: 1m
    input_series:
      - {series: 'deckhand_actors{status="set_aside"}', values: 0x4 1x5}
    alert_rule_test:
      - {eval_time: 4m, alertname: ActorSetAside, exp_alerts: []}
      - eval_time: 7m
        alertname: ActorSetAside
        exp_alerts:
          - exp_labels: {severity: warning, status: set_aside}
            exp_annotations:
              summary: An actor sends wrong numbers and is not trained on. The learner's log names it.

  - name: a learner that has spent its budget
    interval: 1m
    input_series:
      - {series: 'deckhand_finished', values: 1x30}
      - {series: 'deckhand_updates_total', values: 400x30}
      - {series: 'deckhand_actors{status="stale"}', values: 2x30}
      - {series: 'deckhand_games{source="real"}', values: 3x30}
      - {series: 'deckhand_source_steps_total{source="real"}', values: 900x30}
    alert_rule_test:
      - {eval_time: 30m, alertname: NoProgress, exp_alerts: []}
      - {eval_time: 30m, alertname: StaleActor, exp_alerts: []}
      - {eval_time: 30m, alertname: RealGamesStalled, exp_alerts: []}
