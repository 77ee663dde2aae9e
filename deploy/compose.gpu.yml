# Trains on an NVIDIA GPU. Actors keep the CPU image.
# List it under COMPOSE_FILE in .env; see docs/cluster.md.
services:
  learner:
    # A name of its own, so that a CPU image built earlier is not taken for it.
    image: deckhand-cuda
    build:
      context: .
      dockerfile: deploy/Dockerfile.cuda
      args:
        CUDA_COMPUTE_CAP: ${CUDA_COMPUTE_CAP:-75}
        CUDA_BUILD_IMAGE: ${CUDA_BUILD_IMAGE:-nvidia/cuda:13.0.1-devel-ubuntu24.04}
        CUDA_RUNTIME_IMAGE: ${CUDA_RUNTIME_IMAGE:-nvidia/cuda:13.0.1-runtime-ubuntu24.04}
    environment:
      # Not `auto`, which would hide a missing GPU.
      DECKHAND_DEVICE: cuda
      # The driver caches compiled kernels, and only the volume is writable.
      CUDA_CACHE_PATH: /data/cuda-cache
    deploy:
      resources:
        reservations:
          devices:
            - {driver: nvidia, count: 1, capabilities: [gpu]}
