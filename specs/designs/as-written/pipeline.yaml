# The document's RegSrc 10 writes back PC+4, while its bypasses carry PC+8.
format: 1
extends: pipeline

signals:
  WData: { 10: MW_PC + 4 }
