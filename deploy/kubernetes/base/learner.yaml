apiVersion: v1
kind: Service
metadata:
  name: learner
spec:
  selector: {app: learner}
  ports:
    - {name: grpc, port: 9998}
    - {name: http, port: 9090}
---
apiVersion: apps/v1
kind: StatefulSet
metadata:
  name: learner
spec:
  # A run has one writer, and a StatefulSet never starts a pod beside the one that it replaces.
  replicas: 1
  serviceName: learner
  selector:
    matchLabels: {app: learner}
  template:
    metadata:
      labels: {app: learner}
    spec:
      automountServiceAccountToken: false
      securityContext:
        runAsNonRoot: true
        runAsUser: 10001
        runAsGroup: 10001
        fsGroup: 10001
        seccompProfile: {type: RuntimeDefault}
      containers:
        - name: learner
          image: deckhand
          args: [learner]
          env:
            - {name: DECKHAND_LISTEN, value: "0.0.0.0:9998"}
            - {name: DECKHAND_HTTP, value: "0.0.0.0:9090"}
            # A learner that exited with its budget spent would be restarted with a new one.
            - {name: DECKHAND_SUPERVISED, value: "true"}
            - name: DECKHAND_TOKEN
              valueFrom:
                secretKeyRef: {name: token, key: token}
          ports:
            - {name: grpc, containerPort: 9998}
            - {name: http, containerPort: 9090}
          startupProbe:
            httpGet: {path: /healthz, port: http}
            periodSeconds: 2
            failureThreshold: 60
          livenessProbe:
            httpGet: {path: /healthz, port: http}
            timeoutSeconds: 5
          resources:
            requests: {cpu: "1", memory: 512Mi}
            limits: {memory: 2Gi}
          securityContext:
            allowPrivilegeEscalation: false
            capabilities: {drop: [ALL]}
            readOnlyRootFilesystem: true
          volumeMounts:
            - {name: runs, mountPath: /data}
  volumeClaimTemplates:
    - metadata:
        name: runs
      spec:
        accessModes: [ReadWriteOnce]
        resources:
          requests: {storage: 10Gi}
