# The actor that real games connect to.
apiVersion: v1
kind: Service
metadata:
  name: games
spec:
  selector: {app: games}
  # Headless, so that the name lists every pod for Prometheus.
  clusterIP: None
  ports:
    - {name: http, port: 9090}
---
apiVersion: apps/v1
kind: Deployment
metadata:
  name: games
spec:
  replicas: 1
  selector:
    matchLabels: {app: games}
  template:
    metadata:
      labels: {app: games}
    spec:
      automountServiceAccountToken: false
      securityContext:
        runAsNonRoot: true
        runAsUser: 10001
        runAsGroup: 10001
        fsGroup: 10001
        seccompProfile: {type: RuntimeDefault}
      containers:
        - name: actor
          image: deckhand
          # The game socket has no authentication, so it is on the pod's loopback, which only
          # `kubectl port-forward deployment/games 9999` reaches.
          args: [actor, --name=games, "--source=listen:127.0.0.1:9999"]
          env:
            - {name: DECKHAND_LEARNER, value: "http://learner:9998"}
            - {name: DECKHAND_HTTP, value: "0.0.0.0:9090"}
            # A learner of another game refuses this actor, which then waits.
            - {name: DECKHAND_SUPERVISED, value: "true"}
            - name: DECKHAND_TOKEN
              valueFrom:
                secretKeyRef: {name: token, key: token}
          ports:
            - {name: http, containerPort: 9090}
            - {name: game, containerPort: 9999}
          livenessProbe:
            httpGet: {path: /healthz, port: http}
            timeoutSeconds: 5
          resources:
            requests: {cpu: 100m, memory: 64Mi}
            limits: {memory: 512Mi}
          securityContext:
            allowPrivilegeEscalation: false
            capabilities: {drop: [ALL]}
            readOnlyRootFilesystem: true
