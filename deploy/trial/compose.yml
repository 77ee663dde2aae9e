# The trial's only change to the cluster: a look-up of a stopped service stays on this machine.
services:
  actor:
    dns: [127.0.0.1]
  games:
    dns: [127.0.0.1]
  prometheus:
    dns: [127.0.0.1]
