apiVersion: apps/v1
kind: StatefulSet
metadata:
  name: learner
  namespace: deckhand
spec:
  template:
    spec:
      containers:
        - name: learner
          env:
            - {name: DECKHAND_RUN, value: runs/real-games}
            - {name: DECKHAND_FROM, value: /models/sts2-silent.safetensors}
