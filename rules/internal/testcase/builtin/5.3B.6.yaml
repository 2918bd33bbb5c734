format: 1
kind: procedure
id: 5.3B.6
title: Transmission request, rejected
source: TS 36.579-1 5.3B.6; a revision text of unknown version, with tracked changes
service: mcvideo

steps:
  - {id: 1, ue: Transmission Request}
  - id: 2
    ss: Transmission Rejected
    expect:
      control.ack: {is: false, fault: asks for an acknowledgement}
  - {id: 3, shown: that the request was refused}
