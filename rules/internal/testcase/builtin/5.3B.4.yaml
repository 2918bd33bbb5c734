format: 1
kind: procedure
id: 5.3B.4
title: Transmission request, queued
source: TS 36.579-1 5.3B.4; a revision text of unknown version, with tracked changes
service: mcvideo

steps:
  - {id: 1, ue: Transmission Request}
  - id: 2
    ss: Queue Position Info
    expect:
      control.ack: {is: false, fault: asks for an acknowledgement}
