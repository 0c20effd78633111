apiVersion: v2
name: gatebook
description: Version history, diffs, rollback and approvals for LLM gateway configs
version: 0.1.0
appVersion: 0.1.0
