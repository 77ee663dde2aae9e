apiVersion: 1
providers:
  - name: deckhand
    type: file
    options:
      path: /etc/grafana/provisioning/dashboards
