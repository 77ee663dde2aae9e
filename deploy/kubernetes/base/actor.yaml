apiVersion: v1
kind: Service
metadata:
  name: actor
spec:
  selector: {app: actor}
  # Headless, so that the name lists every pod for Prometheus.
  clusterIP: None
  ports:
    - {name: http, port: 9090}
---
apiVersion: apps/v1
kind: Deployment
metadata:
  name: actor
spec:
  replicas: 2
  selector:
    matchLabels: {app: actor}
  template:
    metadata:
      labels: {app: actor}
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
          args: [actor]
          env:
            - {name: DECKHAND_LEARNER, value: "http://learner:9998"}
            - {name: DECKHAND_HTTP, value: "0.0.0.0:9090"}
            # The default is a game for each of the node's cores, whatever the pod requested.
            - {name: DECKHAND_GAMES, value: "1"}
            - name: DECKHAND_TOKEN
              valueFrom:
                secretKeyRef: {name: token, key: token}
          ports:
            - {name: http, containerPort: 9090}
          livenessProbe:
            httpGet: {path: /healthz, port: http}
            timeoutSeconds: 5
          resources:
            requests: {cpu: 500m, memory: 64Mi}
            limits: {memory: 512Mi}
          securityContext:
            allowPrivilegeEscalation: false
            capabilities: {drop: [ALL]}
            readOnlyRootFilesystem: true
