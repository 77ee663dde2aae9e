# For Compose and Kubernetes alike: both give the services these names.
global:
  scrape_interval: 5s
  evaluation_interval: 15s

rule_files: [alerts.yml]

scrape_configs:
  - job_name: learner
    static_configs:
      - targets: ["learner:9090"]

  # A name has an A record for each replica; a static target would reach only one of them.
  - job_name: actor
    dns_sd_configs:
      - {names: [actor, games], type: A, port: 9090, refresh_interval: 5s}
