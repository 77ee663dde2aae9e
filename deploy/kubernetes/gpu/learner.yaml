apiVersion: apps/v1
kind: StatefulSet
metadata:
  name: learner
  namespace: deckhand
spec:
  template:
    spec:
      tolerations:
        - {key: nvidia.com/gpu, operator: Exists, effect: NoSchedule}
      containers:
        - name: learner
          image: deckhand-cuda
          env:
            # Not `auto`, which would hide a missing GPU.
            - {name: DECKHAND_DEVICE, value: cuda}
            # The driver caches compiled kernels, and only the volume is writable.
            - {name: CUDA_CACHE_PATH, value: /data/cuda-cache}
          resources:
            limits: {nvidia.com/gpu: "1", memory: 4Gi}
