apiVersion: kustomize.config.k8s.io/v1beta1
kind: Kustomization
# Not a resource, so that `kubectl delete -k` leaves it, and the run's volume in it.
namespace: deckhand
resources:
  - learner.yaml
  - actor.yaml
  - games.yaml
  - prometheus.yaml
  - grafana.yaml
  - ../../prometheus
  - ../../grafana
secretGenerator:
  # There is no default token. Make one here with `openssl rand -hex 32 > token`.
  - name: token
    files: [token]
images:
  # Where you pushed the image of deploy/Dockerfile.
  - name: deckhand
    newName: registry.example.com/deckhand
    newTag: 0.1.0
