# A five-stage pipeline, up to 2021. Many of these CPUs also have j.
format: 1
extends: p4-classic
delaySlot: true
