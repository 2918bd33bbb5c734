format: 1
kind: procedure
id: 5.3B.8
title: End of a reception, client originated
source: TS 36.579-1 5.3B.8; a revision text of unknown version, with tracked changes
service: mcvideo

steps:
  - {id: 1, ue: Media Reception End Request}
  - {id: 2, ss: Media Reception End Response}
  - {id: 3, ss: Transmission Idle}
