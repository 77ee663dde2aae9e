# The CPU image, for learners and actors. Build from the repository's root.
# No BuildKit syntax: without buildx, Compose uses the classic builder.
ARG RUST_IMAGE=rust:1.95-bookworm
ARG RUNTIME_IMAGE=debian:bookworm-slim

FROM ${RUST_IMAGE} AS build
WORKDIR /src
# By name, so that editing deploy/ leaves the compiled layer valid.
COPY Cargo.toml Cargo.lock ./
COPY proto proto
COPY games games
COPY kernels kernels
COPY models models
COPY core core
COPY envs envs
COPY common common
COPY replay replay
COPY actor actor
COPY learner learner
COPY cli cli
RUN cargo build --release --locked --package deckhand \
    && mv target/release/deckhand /deckhand && rm -r target

FROM ${RUNTIME_IMAGE}
# A new volume takes its owner from this directory.
RUN install -d -o 10001 -g 10001 /data
COPY deploy/healthcheck.sh /usr/local/bin/healthcheck
COPY models/*.safetensors /models/
COPY --from=build /deckhand /usr/local/bin/deckhand
# A number, so that Kubernetes can tell that it is not root.
USER 10001:10001
WORKDIR /data
ENTRYPOINT ["deckhand"]
