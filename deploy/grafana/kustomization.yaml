# Here because Kustomize reads no file outside a kustomization's own directory.
apiVersion: kustomize.config.k8s.io/v1beta1
kind: Kustomization
configMapGenerator:
  - name: grafana-environment
    envs: [grafana.env]
  - name: grafana-datasources
    files: [datasources/prometheus.yml]
  - name: grafana-dashboards
    files: [dashboards/provider.yml, dashboards/deckhand.json]
