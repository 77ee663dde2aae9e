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

      - alert: LearnerHung
        expr: deckhand_hung == 1
        labels: {severity: critical}
        annotations:
          summary: The training thread is stuck. Check the disk and the GPU, then restart the learner.

      - alert: NoProgress
        expr: increase(deckhand_updates_total[5m]) == 0 unless on () deckhand_finished == 1
        for: 5m
        labels: {severity: critical}
        annotations:
          summary: The learner makes no updates. Check that actors are online and playing.

      - alert: StaleActor
        expr: deckhand_actors{status="stale"} > 0 unless on () deckhand_finished == 1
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

      # Beside a simulator, real games are too few to move the rule above.
      - alert: RealStepsDropped
        expr: |
          sum(rate(deckhand_source_dropped_steps_total{source="real"}[5m]))
            > 0.05 * (
              sum(rate(deckhand_source_dropped_steps_total{source="real"}[5m]))
                + sum(rate(deckhand_source_steps_total{source="real"}[5m]))
            )
        for: 10m
        labels: {severity: warning}
        annotations:
          summary: Over a twentieth of real games' steps are dropped. The learner's log says why.

      - alert: RealGamesStalled
        expr: |
          deckhand_games{source="real"} > 0
            and rate(deckhand_source_steps_total{source="real"}[10m]) == 0
            unless on () deckhand_finished == 1
        for: 5m
        labels: {severity: warning}
        annotations:
          summary: Real games are connected, but none has made a move. Look at their screens.

      - alert: RealGamesLost
        expr: deckhand_games{source="real"} < 0.75 * max_over_time(deckhand_games{source="real"}[1h])
        for: 5m
        labels: {severity: warning}
        annotations:
          summary: Over a quarter of the last hour's real games are gone. The learner's page has the count by actor.

      - alert: ActorSetAside
        expr: deckhand_actors{status="set_aside"} > 0
        for: 1m
        labels: {severity: warning}
        annotations:
          summary: An actor sends wrong numbers and is not trained on. The learner's log names it.

      # A healthy run anneals to about 0.1 nats.
      - alert: EntropyCollapse
        expr: avg_over_time(deckhand_entropy[5m]) < 0.05
        for: 5m
        labels: {severity: warning}
        annotations:
          summary: The policy has stopped exploring. Raise --entropy-coef or lower --learning-rate.
