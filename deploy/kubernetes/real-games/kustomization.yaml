# Real games alone, in a run of their own that starts from the shipped agent.
apiVersion: kustomize.config.k8s.io/v1beta1
kind: Kustomization
resources: [../base]
replicas:
  - {name: actor, count: 0}
patches:
  - path: learner.yaml
