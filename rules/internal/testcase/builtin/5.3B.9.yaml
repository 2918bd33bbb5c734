format: 1
kind: procedure
id: 5.3B.9
title: End of a transmission, client terminated
source: TS 36.579-1 5.3B.9; a revision text of unknown version, with tracked changes
service: mcvideo

steps:
  - {id: 1, ss: Transmission End Request}
  - {id: 2A, ue: Transmission End Response}
  - {id: 3A, shown: that the permission to transmit is withdrawn}
  - {id: 4, ss: Transmission Idle}
