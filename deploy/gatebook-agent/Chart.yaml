apiVersion: v2
name: gatebook-agent
description: Keeps a Secret equal to an app's live config in Gatebook, and restarts the gateway that reads it
version: 0.1.0
appVersion: 0.1.0
