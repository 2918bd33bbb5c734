format: 1
kind: procedure
id: 5.3B.7
title: End of a transmission, client originated
source: TS 36.579-1 5.3B.7; a revision text of unknown version, with tracked changes
service: mcvideo

readings:
  - Step 4 carries an editor's doubt and has no verdict cell, so the Transmission Idle may be absent.

steps:
  - {id: 1, ue: Transmission End Request}
  - {id: 2, ss: Transmission End Response, conditions: [ACK], clause: TS 36.579-1 table 5.3B.7.4-1}
  - {id: 3, ue: Transmission Control Ack}
  - {id: 4, ss: Transmission Idle, optional: true}
