format: 1
kind: procedure
id: 5.3B.2
title: Transmission request, granted
source: TS 36.579-1 5.3B.2; a revision text of unknown version, with tracked changes
service: mcvideo

steps:
  - {id: 1, ue: Transmission Request}
  - {id: 2, ss: Transmission Granted, conditions: [ACK], clause: TS 36.579-1 table 5.3B.2.4-1}
  - {id: 3, ue: Transmission Control Ack}
  - {id: 4, shown: permission to transmit}
