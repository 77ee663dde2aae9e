# The learner on an NVIDIA GPU. Actors keep the CPU image.
apiVersion: kustomize.config.k8s.io/v1beta1
kind: Kustomization
resources: [../base]
patches:
  - path: learner.yaml
images:
  # Where you pushed the image of deploy/Dockerfile.cuda.
  - name: deckhand-cuda
    newName: registry.example.com/deckhand-cuda
    newTag: 0.1.0
