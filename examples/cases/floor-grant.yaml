# A procedure that group-call.yaml calls three times. It is no procedure of TS 36.579.
format: 1
kind: procedure
id: example/floor-grant
title: "Example, not an official procedure: the floor is granted"
source: Example floor grant; written for this manual
service: mcptt

steps:
  - {id: 1, ss: Floor Granted}
  - {id: 2a1, ue: Floor Ack, if: {1: {control.ack: true}}}
  - {id: 3, shown: permission to talk}
