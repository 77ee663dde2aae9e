groups:
  - name: deckhand
    rules:
      # The other rules read the learner's metrics, so they fall silent without it.
      - alert: LearnerDown
        expr: up{job="learner"} == 0
        for: 2m
        labels: {severity: critical}
        annotations:
          summary: The learner does not answer. Read its log.

      - alert: NoProgress
        expr: increase(deckhand_updates_total[5m]) == 0
        for: 5m
        labels: {severity: critical}
        annotations:
          summary: The learner makes no updates. Check that actors are online and playing.

      - alert: StaleActor
        expr: deckhand_actors{status="stale"} > 0
        for: 2m
        labels: {severity: warning}
        annotations:
          summary: A connected actor sends no episodes. The learner's page names it.

      # `for` outlasts the window, so the one burst that follows a crash stays quiet.
      - alert: RisingDrops
        expr: |
          sum(rate(deckhand_dropped_total[5m]))
            / (sum(rate(deckhand_dropped_total[5m])) + sum(rate(deckhand_episodes_total[5m])))
            > 0.1
        for: 10m
        labels: {severity: warning}
        annotations:
          summary: Over a tenth of episodes are dropped. The dashboard shows the reasons.

      # A healthy run anneals to about 0.1 nats.
      - alert: EntropyCollapse
        expr: avg_over_time(deckhand_entropy[5m]) < 0.05
        for: 5m
        labels: {severity: warning}
        annotations:
          summary: The policy has stopped exploring. Raise --entropy-coef or lower --learning-rate.
