# A five-stage pipeline.
format: 1
extends: p4
delaySlot: true
